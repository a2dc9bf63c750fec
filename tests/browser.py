"""Running a script in a page, in headless Chromium with no network."""

import html
import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
_FLAGS = (
    *("--headless", "--no-sandbox", "--disable-gpu", "--window-size=1100,900", "--no-proxy-server"),
    *("--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking"),
    *("--enable-logging=stderr", "--dump-dom"),
)
_DRIVER = """<script>addEventListener("load", () => {
  const type = text => {
    const input = document.querySelector("input[type=search]");
    input.value = text;
    input.dispatchEvent(new Event("input"));
  };
  const output = document.createElement("output");
  output.textContent = JSON.stringify((() => { %s })());
  document.body.replaceChildren(output);
});</script>"""


def evaluate(page, script):
    """What the script returns once the page has loaded, and the console's messages."""
    with tempfile.TemporaryDirectory() as scratch:
        (copy := Path(scratch, "page.html")).write_text(page.read_text() + _DRIVER % script)
        command = [CHROMIUM, *_FLAGS, f"--user-data-dir={scratch}/profile", copy.as_uri()]
        ran = subprocess.run(command, capture_output=True, text=True, timeout=180, check=True)
    found = re.search(r"<output>(.*)</output>", ran.stdout, re.DOTALL)
    return found and json.loads(html.unescape(found[1])), re.findall(r"CONSOLE.*", ran.stderr)
