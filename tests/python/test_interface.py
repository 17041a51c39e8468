"""Keywords, threads and Ctrl-C."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import floodstudy
import pytest

VALUES = [412, 388, 530, 297, 645, 471, 356, 702, 433, 509, 318, 584]


def test_the_keywords_are_those_of_the_programs_schema(project):
    subprocess.run([sys.executable, project / "tools/python_keywords.py", "--check", floodstudy.program()], check=True)


def test_a_type_checker_knows_the_keywords():
    calls = [
        "distributions=['gev'], return_periods=(10, 100), perception=[{'years': [1900, 1950], 'threshold': 900}], low_outliers='mgbt'",
        "distributions=['gumble']",
        "return_period=[100]",
        "perception=[{'years': [1900, 1950]}]",
    ]
    Path("use.py").write_text("import floodstudy\n" + "".join(f"floodstudy.fit([1.0], {call})\n" for call in calls))
    checked = subprocess.run([sys.executable, "-m", "mypy", "use.py"], capture_output=True, text=True, check=False)
    assert {line.split(":")[1] for line in checked.stdout.splitlines() if line.startswith("use.py:")} == {"3", "4", "5"}


@pytest.mark.parametrize("value", [float("nan"), object(), [None]])
def test_what_a_study_cannot_hold_is_refused_by_its_key(value):
    with pytest.raises(floodstudy.InputError, match="credible_mass"):
        floodstudy.fit(VALUES, credible_mass=value)


def test_read_takes_keys_in_the_form_of_options_too():
    Path("two.csv").write_text("year,kind,Q\n" + "".join(f"{1990 + k},{kind},{value}\n" for k, value in enumerate(VALUES) for kind in (1, 2)))
    for keys in ({"years": "1991,2001", "where": "kind=2", "missing": "297,a"}, {"years": [1991, 2001], "where": {"kind": 2}, "missing": 297}):
        assert list(floodstudy.read("two.csv", value_column=3, **keys).maxima().value) == [x for x in VALUES[1:] if x != 297]


def test_a_remark_of_the_command_is_a_warning():
    Path("own").mkdir()
    Path("own/de.toml").write_text("page.author = 'Verfasser'")
    with pytest.warns(floodstudy.FloodstudyWarning) as caught:
        floodstudy.fit(VALUES, distributions=["gumbel"], templates="own", language="de")
    assert str(caught[0].message).startswith("the catalogue of wording lacks")


def test_threads_get_each_their_own_result():
    def level(factor):
        return floodstudy.fit([factor * value for value in VALUES], distributions=["gumbel"]).levels("dicts")[0]["bayes"] / factor

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(level, range(1, 17))) == pytest.approx([level(1)] * 16, rel=1e-4)


@pytest.mark.skipif(os.name == "nt", reason="it needs a signal and a process group")
def test_ctrl_c_ends_the_program_and_leaves_nothing(folder):
    scratch = folder / "scratch"
    scratch.mkdir()
    script = (
        "import floodstudy, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        f"floodstudy.fit({VALUES}, scenarios=[{{'id': str(k)}} for k in range(50)], computation={{'type': 'mcmc', 'draws': 1_000_000}})"
    )
    python = subprocess.Popen([sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(scratch)}, stderr=subprocess.PIPE, start_new_session=True)
    # The program writes the study as it starts.
    while python.poll() is None and not list(scratch.glob("*/*.toml")):
        time.sleep(0.01)
    python.send_signal(signal.SIGINT)
    assert b"KeyboardInterrupt" in python.communicate(timeout=60)[1]
    with pytest.raises(ProcessLookupError):
        os.killpg(python.pid, 0)
    assert not list(scratch.iterdir())
