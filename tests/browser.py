"""Running a script in a page, in headless Chromium with no network."""

import html
import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

_FLAGS = (
    "--headless",
    "--no-sandbox",  # Chromium's sandbox does not start as root
    "--disable-gpu",
    "--window-size=1100,900",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--disable-background-networking",
    "--enable-logging=stderr",  # where the console's messages go
    "--dump-dom",
)

# This is appended to the page. It replaces the page's body with the script's result, as JSON.
_DRIVER = """<script>
addEventListener("load", () => {
  function type(text) {
    const input = document.querySelector("input[type=search]");
    input.value = text;
    input.dispatchEvent(new Event("input"));
  }
  function script() { %s }

  const output = document.createElement("output");
  output.textContent = JSON.stringify(script());
  document.body.replaceChildren(output);
});
</script>"""


class Evaluation(NamedTuple):
    returned: Any  # None if the script failed
    console: list[str]


def _find_chromium():
    for name in ("chromium", "chromium-browser", "google-chrome"):
        path = shutil.which(name)
        if path is not None:
            return path
    return None


CHROMIUM = _find_chromium()


def evaluate(page, script):
    """Run JavaScript in a page once it has loaded, and return its result and the console's lines.

    The script is the body of a function. It may call `type(text)` to type into the search box.
    """
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "page.html")
        copy.write_text(page.read_text("utf-8") + _DRIVER % script, "utf-8")
        command = [CHROMIUM, *_FLAGS, f"--user-data-dir={scratch}/profile", copy.as_uri()]
        browser = subprocess.run(command, capture_output=True, text=True, timeout=180, check=True)
    console = re.findall(r"CONSOLE.*", browser.stderr)
    output = re.search(r"<output>(.*)</output>", browser.stdout, re.DOTALL)
    if output is None:
        return Evaluation(None, console)
    return Evaluation(json.loads(html.unescape(output[1])), console)
