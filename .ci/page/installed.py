"""An installed `achci edit` opens the example, and serves every file of the page."""

import subprocess
import sys
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

PAGE = Path(__file__).parents[2] / "achci_planner" / "editor" / "page"
fetch = build_opener(ProxyHandler({})).open

command = [Path(sys.executable).with_name("achci"), "edit", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as editor:
    try:
        address = editor.stdout.readline().strip()
        for path in PAGE.iterdir():
            url = address if path.suffix == ".html" else urljoin(address, f"page/{path.name}")
            assert fetch(url).read() == path.read_bytes(), path.name
        assert fetch(address.replace("/?", "/tiles/0/0/0?")).read()[1:4] == b"PNG"
    finally:
        editor.terminate()
