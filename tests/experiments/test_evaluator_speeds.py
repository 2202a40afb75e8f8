"""The comparison of the two evaluators of PPDDL conditions, in its quick form."""

import re
import subprocess
import sys

from support import ROOT


def test_prolog_gives_the_same_answers_to_the_questions_of_generate():
    script, problem = ROOT / "experiments/evaluators.py", ROOT / "examples/pddl/town.pddl"
    command = [sys.executable, script, problem, "--quick"]
    table = subprocess.check_output(command, encoding="utf-8", timeout=280)
    assert re.search(r"^\| pddl \| 7( \| [\d.]+){4} \|$", table, re.M)
