"""The whole book against its targets: `python -m tests.benchmarks.book`."""

import os
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from bs4 import BeautifulSoup

from .. import course
from .measuring import cores, run, show

if __name__ == "__main__":
    os.environ["RSSLIB_OFFLINE"] = "1"
    with TemporaryDirectory() as folder, cores(2):
        taken, peak = run("-m", "rsslib", "book", "-o", "site", "--jobs", 2, folder=folder)
        site = Path(folder, "site")
        size = sum(path.stat().st_size for path in site.rglob("*") if path.is_file())
        show("rsslib book", taken, "s", most=600)
        show("  peak memory", peak, "MB")
        show("  size of the site", size / 1e6, "MB", most=100)
        show("  pictures", len(list(site.glob("_static/figures/*"))), "")
        for page in sorted(site.glob("notebooks/*.html")):
            text = BeautifulSoup(page.read_bytes(), "html.parser").article.get_text()
            for found in re.finditer(course.NEEDS_A_KERNEL, text):
                print(f"{page.name} needs a kernel: {text[found.start() :][:60]!r}")
