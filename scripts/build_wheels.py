"""Builds the wheels. scripts/wheels.sh installs the tools, and sets SWIPL.

Janus is built as usual against the installed SWI-Prolog. Prolog's home is copied into that wheel,
auditwheel adds the shared libraries, and the notices of all of them go in last.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = Path(sys.executable).parent
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")

# What the top level and everyday libraries load. Others bring more libraries and more licences.
PLUGINS = ("files", "memfile", "process", "prolog_stream", "readline4pl", "readutil", "time")
# It is under the GPL, which would then cover the wheel. The shell uses the system's, if it has one.
READLINE = "libreadline.so.8"

# Prints the version of a Python for which Janus can be built.
PROBE = """import os, sys, sysconfig
assert sys.version_info >= (3, 11) and os.path.exists(sysconfig.get_path("include") + "/Python.h")
print(sysconfig.get_config_var("SOABI"))"""

NOTICE = """\
This is janus-swi with SWI-Prolog added, built by pyndr's `make wheels`. Janus is unchanged but for
one argument in __init__.py, which tells Prolog where its home is. Its own licence is in LICENSE.

{parts}

The shared libraries in janus_swi.libs are unchanged but for their names and search paths, and may
be replaced with other builds. `apt-get source NAME=VERSION` gives the source of a Debian package.
"""


def run(*command: object, cwd: Path | None = None) -> str:
    path = f"{TOOLS}{os.pathsep}{os.environ['PATH']}"  # auditwheel runs patchelf
    words = list(map(str, command))
    done = subprocess.run(
        words, cwd=cwd, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    if done.returncode != 0:
        sys.exit(f"wheels: this failed: {' '.join(words)}\n{done.stdout}{done.stderr}")
    return done.stdout


def pythons(named: list[str]) -> list[str]:
    """One interpreter of each version. One that was named has to be usable."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [*map(Path, os.get_exec_path()), *sorted(pyenv.glob("versions/*/bin"), reverse=True)]
    found = [
        str(path)
        for folder in folders
        for path in sorted(folder.glob("python3.*"))
        if re.fullmatch(r"python3\.\d\d", path.name)
    ]
    usable: dict[str, str] = {}
    for python in named or [sys.executable, *found]:
        path = shutil.which(python)
        probe = path and subprocess.run([path, "-c", PROBE], capture_output=True, text=True)
        if probe and probe.returncode == 0:
            usable.setdefault(probe.stdout, path)
        elif named:
            sys.exit(f"wheels: {python} is not a Python 3.11 or later with its headers")
    if not usable:
        sys.exit("wheels: no Python has its headers; on Debian: apt-get install python3-dev")
    return list(usable.values())


@contextmanager
def edited(wheel: Path) -> Iterator[Path]:
    """The wheel's files, which are packed again afterwards with a new RECORD."""
    with tempfile.TemporaryDirectory() as work:
        run(TOOLS / "wheel", "unpack", "--dest", work, wheel)
        (tree,) = Path(work).iterdir()
        yield tree
        wheel.unlink()
        run(TOOLS / "wheel", "pack", "--dest-dir", wheel.parent, tree)


def add_home(package: Path, prolog: dict[str, str]) -> None:
    """Puts Prolog's home where pyndr/engine/installation.py looks for it."""
    source, home = Path(prolog["PLBASE"]), package / "swipl"
    # Prolog would take a .qlf file for stale once pip has given its source a new date.
    shutil.copytree(source / "library", home / "library", ignore=shutil.ignore_patterns("*.qlf"))
    plugins = [f"lib/{prolog['PLARCH']}/{name}.so" for name in PLUGINS]
    for name in ["boot.prc", *(name for name in ["ABI", *plugins] if (source / name).exists())]:
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source / name, home / name)
    # Without this, a program that imports Janus before it uses pyndr would abort.
    start = package / "__init__.py"
    call = '_swipl.initialize("swipl",'
    if call not in (text := start.read_text()):
        sys.exit("wheels: this version of Janus starts Prolog in a way that is not known here")
    option = '"--home=" + os.path.join(os.path.dirname(__file__), "swipl"),'
    start.write_text(text.replace(call, f"{call} {option}"))


def prolog_notices(prolog: dict[str, str], work: Path) -> dict[str, str]:
    """SWI-Prolog's licence, and Debian's list of the other people's code that is in it."""
    run("apt-get", "download", "swi-prolog-core", cwd=work)
    (package,) = work.glob("swi-prolog-core_*.deb")
    run("dpkg-deb", "--extract", package, work / "debian")
    listed = work / "debian/usr/share/doc/swi-prolog-core/copyright"
    version = run("dpkg-deb", "--field", package, "Version").strip()
    notices = {"SWI-Prolog-parts": f"From Debian's swi-prolog {version}.\n\n{listed.read_text()}"}
    if (own := Path(prolog["PLBASE"], "LICENSE")).is_file():
        notices["SWI-Prolog"] = own.read_text()
    return notices


def library_notice(bundled: Path, prolog: dict[str, str]) -> tuple[str, str, str]:
    """The name, version and notice of the Debian source that a bundled library came from."""
    stem = re.sub(r"-[0-9a-f]{8}\.so.*", ".so", bundled.name)  # auditwheel adds a hash
    linked = re.search(rf"{re.escape(stem)}\S* => (\S+)", run("ldd", prolog["PLLIBSWIPL"]))
    if not linked:
        sys.exit(f"wheels: it is not known where {bundled.name} came from, nor its licence")
    # dpkg may know the file under /lib or under /usr/lib.
    pattern = f"*{str(Path(linked[1]).resolve()).removeprefix('/usr')}"
    package = run("dpkg-query", "--search", pattern).split(": ")[0]
    fields = "${Package} ${source:Package} ${source:Version}"
    binary, name, version = run("dpkg-query", "--show", "--showformat", fields, package).split()
    return name, version, Path("/usr/share/doc", binary, "copyright").read_text()


def add_notices(tree: Path, prolog: dict[str, str], own: dict[str, str]) -> None:
    notices = dict(own)
    parts = [f"{run(os.environ['SWIPL'], '--version').strip()}: see {' and '.join(sorted(own))}."]
    for library in sorted((tree / "janus_swi.libs").iterdir()):
        if not library.name.startswith("libswipl"):
            name, version, notices[name] = library_notice(library, prolog)
            parts.append(f"{library.name}, from Debian's {name} {version}: see {name}.")
    # Debian's notices refer to the texts of common licences, and the LGPL refers to the GPL.
    for name in re.findall(r"common-licenses/([\w.+-]*\w)", "".join(notices.values())):
        notices[name] = Path("/usr/share/common-licenses", name).read_text()
    notices["NOTICE"] = NOTICE.format(parts="\n".join(parts))
    folder = next(tree.glob("*.dist-info")) / "licenses"
    folder.mkdir(exist_ok=True)
    for name, text in notices.items():
        (folder / name).write_text(text)


def janus_wheel(python: str, prolog: dict[str, str], notices: dict[str, str], work: Path) -> Path:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (janus,) = (need for need in project["dependencies"] if need.startswith("janus-swi"))
    # A cached wheel holds the path of whichever SWI-Prolog it was first built against.
    fresh = ("--no-cache-dir", "--no-binary", "janus-swi", "--no-deps")
    run(*PIP, "--python", python, "wheel", *fresh, "--wheel-dir", work / "plain", janus)
    (plain,) = (work / "plain").iterdir()
    with edited(plain) as tree:
        add_home(tree / "janus_swi", prolog)
    run(TOOLS / "auditwheel", "repair", "--exclude", READLINE, "-w", work / "whole", plain)
    with edited(next((work / "whole").iterdir())) as tree:
        add_notices(tree, prolog, notices)
    return next((work / "whole").iterdir())


def pyndr_wheel(work: Path) -> Path:
    """From a copy, since setuptools would pack whatever an earlier build left in build/."""
    left_out = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
    source = shutil.copytree(ROOT, work / "source", ignore=left_out)
    run(*PIP, "wheel", "--no-deps", "--wheel-dir", work, source)
    return next(work.glob("pyndr-*.whl"))


def main(named: list[str]) -> None:
    interpreters = pythons(named)
    settings = run(os.environ["SWIPL"], "--dump-runtime-variables")
    prolog = dict(re.findall(r'(\w+)="(.*)";', settings))
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        notices = prolog_notices(prolog, work)
        wheels = [pyndr_wheel(work)]
        for number, python in enumerate(interpreters):
            print(f"wheels: building Janus for {python}", flush=True)
            wheels.append(janus_wheel(python, prolog, notices, work / str(number)))
        dist = ROOT / "dist"
        dist.mkdir(exist_ok=True)
        for old in [*dist.glob("pyndr-*.whl"), *dist.glob("janus_swi-*.whl")]:
            old.unlink()
        for wheel in wheels:
            print(shutil.move(wheel, dist / wheel.name))


if __name__ == "__main__":
    main(sys.argv[1:])
