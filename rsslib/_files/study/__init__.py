"""The last stage of reading: from named columns to the samples of controls and cases."""
