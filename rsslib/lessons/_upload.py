"""The upload form: menus filled from a file, a first look at it, and its report."""

import ast
import json
from contextlib import suppress
from html import escape
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from .. import _checks, datasets
from .._files import cells
from .._files.asking import IncompleteReading, spelled
from .._files.formats.source import Contents
from .._files.options import DEFAULTS
from .._files.table.preview import Preview, preview
from .._findings.markers import analyse, read
from .._findings.questions import QUESTIONS, as_questions
from .._inference.area.methods import METHODS
from .._inference.options import OPTION_NAMES
from .._text.display import download_link
from .._text.spelling import as_typed, used_in_form
from ..teaching import Explorer, menu
from ..teaching._explorer import WORKING
from ..teaching._notebook import run_rsslib
from ._first_look import draw_markers, summaries

# Jupyter's own limit is set higher, so that a file over this one arrives and can be refused.
MAX_MEGABYTES = 50
_READING, _ANALYSIS = ("markers", *DEFAULTS), ("method", "directions", *OPTION_NAMES)
_REPORT_ONLY = (*QUESTIONS, "null", "ranker", "figures", "title")
_DIRECTIONS = {"(not stated)": "", "higher values": "higher", "lower values": "lower"}
_INTERVALS = dict(sorted((m.label, name) for name, m in METHODS.items() if not m.caveat))
_COLUMNS = {"group_column": "Group column", "rank_column": "Rank column", "value_column": "Marker"}
_NO_FILE = (
    f"No file of yours has arrived. The limit is {MAX_MEGABYTES} MB. If you chose a file and its "
    "name is not here, it was too large: press ▶▶ to start again, and use “rsslib report”."
)
_WIDE: dict[str, Any] = {"layout": {"width": "380px"}, "style": {"description_width": "120px"}}


def _controls() -> dict[str, Any]:
    unfilled = {"(none)": ""}
    return {
        "upload": widgets.FileUpload(description="Upload a study", layout={"width": "380px"}),
        "sheet": menu("Sheet", unfilled),
        **{name: menu(label, unfilled) for name, label in _COLUMNS.items()},
        "direction": menu("Disease means", _DIRECTIONS),
        "case_label": menu("Cases' label", unfilled),
        "control_label": menu("Controls' label", unfilled),
        "second": menu("Second marker", unfilled),
        "second_direction": menu("Second's direction", _DIRECTIONS),
        "sets": menu(
            "Sets were formed",
            {"(not known)": "", "within groups": "separate", "across groups (mixed)": "mixed"},
        ),
        "method": menu("Interval", _INTERVALS),
        "simple": widgets.Checkbox(description="Simple random sample", **_WIDE),
        "drop_missing": widgets.Checkbox(description="Drop incomplete rows", **_WIDE),
        "as_is": widgets.Checkbox(description="Take the file as it stands", **_WIDE),
        "figures": menu("Figures to save", {"none": "", "SVG": "svg", "PDF": "pdf"}),
        "more": widgets.Text(
            description="Other options",
            placeholder='missing=-99, ranker="age"',
            continuous_update=False,
            **_WIDE,
        ),
    }


def _typed_options(text: str) -> dict[str, Any]:
    """Keyword arguments, read as data and never run."""
    try:
        match ast.parse(f"f({text})", mode="eval").body:
            case ast.Call(ast.Name(), [], keywords):
                typed = {str(word.arg): ast.literal_eval(word.value) for word in keywords}
            case _:
                raise ValueError
        json.dumps(typed)
    except (SyntaxError, ValueError, TypeError, RecursionError):
        raise ValueError('write other options as in: missing=-99, levels=["low", "high"]') from None
    for name in typed:
        _checks.choice("an option", name, (*_READING, *_ANALYSIS, *_REPORT_ONLY))
    return typed


class UploadForm(Explorer):
    """It shows the example until a file arrives, says so, and makes no report of the example."""

    def __init__(self, description: str) -> None:
        self._arrived, self._details, self._link = (widgets.HTML() for _ in range(3))
        self._filling, self._encoding, self.controls = False, None, _controls()
        self._defaults = {name: control.value for name, control in self.controls.items()}
        self._fill_menus("upload")
        super().__init__(self._draw_study, self.controls, description)
        button = widgets.Button(description="Make the report")
        button.on_click(self._report)
        self._box.children = (self._arrived, *self._box.children)
        self._add_below(self._details, button, self._link)

    def _file(self) -> BytesIO:
        if upload := self.controls["upload"].value:
            name, content = Path(upload[0]["name"]).name, upload[0]["content"]
        else:
            example = Path(datasets.example_study())
            name, content = example.name, example.read_bytes()
        if len(content) > MAX_MEGABYTES * 10**6:
            raise ValueError(
                f"{name} has {len(content) / 10**6:.1f} MB, and this form takes {MAX_MEGABYTES}. "
                "Use “rsslib report” in a terminal"
            )
        file = BytesIO(content)
        file.name = name
        return file

    def _offer(self, name: str, unset: str, options: Any, chosen: str = "") -> None:
        self.controls[name].options = [(unset, ""), *((text, text) for text in options)]
        self.controls[name].value = chosen

    def _fill_menus(self, changed: str) -> None:
        """Only the default headers are chosen for the user, since a wrong guess could pass."""
        values = {name: control.value for name, control in self.controls.items()}
        if changed == "upload":
            arrived = f"Your file: {values['upload'][0]['name']}" if values["upload"] else _NO_FILE
            self._arrived.value = f'<b class="tex2jax_ignore mathjax_ignore">{escape(arrived)}</b>'
        if is_new := changed in ("upload", "sheet"):
            # This is another study. An answer that was right for the last one could be wrong now.
            for name in self._defaults.keys() - {"upload", "sheet"}:
                self.controls[name].value = self._defaults[name]
        encoding = None
        with suppress(ValueError):
            encoding = _typed_options(self.controls["more"].value).get("encoding")
        if is_new := is_new or encoding != self._encoding:
            self._seen, self._encoding = Preview({}, None, ()), encoding
            with suppress(ValueError):  # reading the study will give the cause
                sheet = None if changed == "upload" else values["sheet"] or None
                self._seen = preview(Contents(self._file(), encoding and str(encoding)), sheet)
            if changed == "upload":
                sheets = self._seen.sheets if len(self._seen.sheets) > 1 else ()
                self._offer("sheet", "(only one)", sheets, sheets and self._seen.sheet or "")
            by_key = {cells.key(header): header for header in self._seen.columns}
            for name in _COLUMNS:
                self._offer(name, "(choose)", self._seen.columns, by_key.get(DEFAULTS[name], ""))
            self._offer("second", "(none)", self._seen.columns)
        if is_new or changed == "group_column":
            labels = self._seen.columns.get(self.controls["group_column"].value, [])
            self._offer("case_label", "(case, yes, 1 or similar)", labels)
            self._offer("control_label", "(the other one)", labels)

    def _redraw(self, change: Any) -> None:
        if self._filling:
            return
        self._link.value = self._details.value = ""
        self._status.value, self._filling = WORKING, True
        try:
            self._fill_menus(next(n for n, c in self.controls.items() if c is change["owner"]))
        finally:
            self._filling = False
        super()._redraw(change)

    def _options(self) -> dict[str, Any]:
        """The form as parameters of the analysis template."""
        chosen = {name: c.value for name, c in self.controls.items() if c.value}
        chosen.pop("upload", None)
        typed, second_direction = (
            _typed_options(chosen.pop("more", "")),
            chosen.pop("second_direction", ""),
        )
        needed = [name for name in _COLUMNS if name != "rank_column" or "simple" not in chosen]
        unchosen = [name for name in needed if name not in chosen]
        if unchosen and self._seen.columns and not typed:
            menus = ", ".join(f"“{_COLUMNS[name]}”" for name in unchosen)
            advice = f"choose {menus} from the menus"
            if "rank_column" in unchosen:
                advice += ", or tick “Simple random sample” if it has no ranks"
            raise ValueError(advice + self._suggestion(chosen))
        if second := chosen.pop("second", None):
            chosen["markers"] = [chosen.pop("value_column", DEFAULTS["value_column"]), second]
            chosen["directions"] = [chosen.pop("direction", ""), second_direction]
        if "markers" in typed:
            for name in ("value_column", "directions"):
                chosen.pop(name, None)
        return chosen | typed

    def _suggestion(self, chosen: dict[str, Any]) -> str:
        """What the file's contents point to, for a form whose columns are not yet chosen."""
        try:
            read(self._file(), **{name: chosen[name] for name in _READING if name in chosen})
        except IncompleteReading as refusal:
            return self._in_the_form(IncompleteReading("", refusal.completions))
        except ValueError:
            pass
        return ""

    def _in_the_form(self, refusal: IncompleteReading) -> str:
        def settings(options: dict[str, Any]) -> str:
            if directions := options.get("directions"):
                if "markers" in _typed_options(self.controls["more"].value):
                    return f"add {as_typed('directions', directions)} under “Other options”."
                words = (f"{each} values" for each in directions)
                options = dict(zip(("direction", "second_direction"), words, strict=True))
            return ", ".join(self._step(name, value) for name, value in options.items()) + "."

        return spelled(refusal, settings, "do this")

    def _step(self, name: str, value: object) -> str:
        if name not in self.controls:
            return f"add {as_typed(name, value)} under “Other options”"
        label = f"“{self.controls[name].description}”"
        return f"tick {label}" if value is True else f"set {label} to {self._shown(name, value)!r}"

    def _shown(self, name: str, value: object) -> object:
        return next((label for label, item in self.controls[name].options if item == value), value)

    def _control_for(self, name: str, value: object) -> str:
        """How messages name an option."""
        if name == "directions":
            return "the form"
        if name == "markers" and self.controls["second"].value:
            return "“Marker” and “Second marker”"
        if name not in self.controls:
            return f"{as_typed(name, value)} (under “Other options”)"
        control = self.controls[name]
        if isinstance(control, widgets.Checkbox):
            return f"the box “{control.description}”"
        if value is None:
            return f"the menu “{control.description}”"
        choice = self._shown(name, value)
        if name == "direction" and self.controls["second"].value:  # it could be for either menu
            return f"“{choice}” for that marker"
        return f"“{control.description}: {choice}”"

    def _draw_study(self, figure: Figure, **_values: Any) -> None:
        with used_in_form(self._control_for):
            file, options = self._file(), self._options()
            reading = {name: options[name] for name in _READING if name in options}
            analysis = {name: options[name] for name in _ANALYSIS if name in options}
            asked = as_questions(**{name: options[name] for name in QUESTIONS if name in options})
            try:
                markers = analyse(read(file, covariates=asked.covariates, **reading), **analysis)
            except IncompleteReading as refusal:
                raise ValueError(self._in_the_form(refusal)) from None
            title = file.name if self.controls["upload"].value else "An example, not your data"
            draw_markers(figure, markers, title)
            self._details.value = summaries(markers, title)

    def _page(self) -> bytes:
        if not self.controls["upload"].value:
            raise ValueError(_NO_FILE)
        if self.error:
            raise ValueError("first fix the problem that the form reports above")
        file = self._file()
        with TemporaryDirectory() as folder:
            study = Path(folder, "study", file.name)
            study.parent.mkdir()
            study.write_bytes(file.getvalue())
            parameters = {"file": file.name, **self._options()}
            jobs = {"jobs": [{"template": "analysis", "parameters": parameters}]}
            job_file = study.with_suffix(".yml" if study.suffix.lower() == ".yaml" else ".yaml")
            job_file.write_bytes(json.dumps(jobs, ensure_ascii=False).encode())
            run_rsslib(["batch", f"study/{job_file.name}", "-o", "pages"], folder)
            return next(Path(folder).glob("pages/analysis*.html")).read_bytes()

    def _report(self, _button: object) -> None:
        self._link.value = WORKING
        try:
            page = self._page()
            link = download_link(f"{Path(self._file().name).stem}-report.html", page, "text/html")
        except (ValueError, OSError) as error:
            self._link.value = f'<strong role="alert">No report: {escape(str(error))}</strong>'
        else:
            self._link.value = f"Download {link}"
