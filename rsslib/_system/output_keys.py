"""The keys under which a notebook's outputs hand data to the command that ran it."""

# In the data of an output.
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# In the metadata of an output.
SUMMARY_KEY = "rsslib_summary"  # rows for a batch's summary
NOTICE_KEY = "rsslib_notice"  # a note or a warning that the output shows
FILES_KEY = "rsslib_files"  # figures to save beside the page, in base 64, by name
STAND_IN_KEY = "rsslib_stand_in"  # marks what shows in place of an explorer that has no kernel
# A variable of the environment. Nobody watches the notebook, so no error may be merely shown.
UNATTENDED = "RSSLIB_UNATTENDED"
# In a row: those of its warnings that are doubts. It is for the index, and is not a column.
DOUBTS_KEY = "rsslib_doubts"
