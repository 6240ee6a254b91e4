import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_the_examples_of_the_manual_and_then_the_readme_run():
    text = (ROOT / "docs/python.md").read_text() + (ROOT / "README.md").read_text()
    examples = re.findall("```python\n(.*?)```", text, re.DOTALL)
    assert len(examples) >= 5
    subprocess.run([sys.executable, "-c", "".join(examples)], check=True)
