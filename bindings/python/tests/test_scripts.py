"""`#script (python)` in the package's command."""

import json
import subprocess
import sys
import unittest

import hunch

FUNCTIONS = """#script (python)
import clingo
def half(n):
    print("halving", n)
    return clingo.Number(10 // n.number)
def letters(text):
    return [clingo.String(letter) for letter in text.string]
#end.
"""
MAIN = """#script (python)
from clingo import Number
def square(n): return Number(n.number ** 2)
def main(control):
    for step in (1, control.get_const("last").number):
        control.ground([("step", [Number(step)])])
        print(control.solve())
#end.
#program step(t). 1 { p(t,@square(t)..20) } 1. #minimize { X,t : p(t,X) }.
"""


def run(program: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "hunch", *arguments]
    return subprocess.run(command, input=program, text=True, capture_output=True, check=False, timeout=60)


class ScriptTest(unittest.TestCase):
    def test_functions_compute_terms_and_may_print(self) -> None:
        done = run(FUNCTIONS + 'p(@half(2)). q(@letters("a\\n")).', "-V0")
        self.assertEqual((done.stdout, done.returncode), ('halving 2\np(5) q("a") q("\\n")\nSATISFIABLE\n', 30))

    def test_an_exception_is_an_error_with_its_line(self) -> None:
        done = run(FUNCTIONS + "p(@half(0)).")
        self.assertEqual(done.returncode, 65)
        self.assertRegex(done.stderr, r"(?s)-:9:3.*line 5, in half.*ZeroDivisionError")

    def test_main_drives_the_solver(self) -> None:
        done = run(MAIN, "-c", "last=3", "-V0", "--quiet=1")
        expected = "SAT\np(1,1)\nOptimization: 1\nSAT\np(1,1) p(3,9)\nOptimization: 10\nOPTIMUM FOUND\n"
        self.assertEqual((done.stdout, done.returncode), (expected, 30))
        report = json.loads(run(MAIN.replace("print(", "("), "-c", "last=2", "--outf=2").stdout)
        self.assertEqual([call["Witnesses"][-1]["Costs"] for call in report["Call"]], [[1], [5]])

    def test_a_time_limit_ends_a_script(self) -> None:
        for code in ("def main(c):\n while True: pass", "def f():\n while True: pass", "while True: pass"):
            done = run(f"#script (python)\n{code}\n#end. p(@f()).", "--time-limit=0.3")
            self.assertEqual((done.returncode, "TIME LIMIT" in done.stdout), (1, True), code)

    def test_other_languages_are_refused(self) -> None:
        done = run("#script (lua) x = 1 #end.")
        self.assertEqual((done.returncode, "-:1:1: error: lua" in done.stderr), (65, True))

    def test_the_library_runs_no_script(self) -> None:
        self.assertRaisesRegex(hunch.Error, "#script", hunch.Program, FUNCTIONS)
        self.assertRaisesRegex(hunch.Error, "#script", hunch.Solver(hunch.Program()).add_text, FUNCTIONS)
