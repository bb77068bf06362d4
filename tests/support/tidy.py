"""tidy.py BUILD_FOLDER SOURCE...: runs clang-tidy on each source once.

Most of clang-tidy's time goes into the libraries' headers, so sources with the same flags and no name in
common are linted together. A source that has passed with the same text, headers, flags and settings is skipped.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

MOST_IN_A_UNIT = 40
PRIVATE_NAME = re.compile(r"^(?:(?!typedef)\w[^=(\[;{\n]*?(\w+)\s*[=(\[;]|}\s*(\w+)\S*(?: =|;)"
                          r"|typedef [^{\n]*?(\w+)(?:\)\(|;))", re.MULTILINE)
ENUMERATION = re.compile(r"^(?:typedef )?enum \{(.*?)\}\s*(\w*)", re.MULTILINE | re.DOTALL)


@dataclass
class Source:
    path: Path
    flags: tuple[str, ...]
    stamp: Path


def flags_of(command: str) -> tuple[str, ...]:
    """Those that say what the text means. GCC's precompiled header is left out, as clang cannot read it."""
    words = shlex.split(command.replace("-isystem ", "-isystem"))
    return tuple(word for word in words if re.match(r"-(D|I|isystem|std|m|fopenmp)", word))


@cache
def includes_of(path: Path) -> frozenset[Path]:
    direct = [Path(name) for name in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)]
    return frozenset([path]).union(*(includes_of(header) for header in direct if header.exists()))


def macros_of(path: Path) -> set[str]:
    return set(re.findall(r"^#define (\w+)", path.read_text(), re.MULTILINE))


def private_names(path: Path) -> set[str]:
    text = path.read_text()
    names = {name for groups in PRIVATE_NAME.findall(text) for name in groups}
    for members, name in ENUMERATION.findall(text):
        names |= {name, *re.findall(r"\b[A-Z][A-Z_0-9]*\b", members)}
    return names - {"", "main"}


def kind_of(path: Path) -> tuple[set[str], bool]:
    """Each way to include OpenGL must come first, and a test must not see into the stand-in that it misuses."""
    ways = {way for file in includes_of(path) for way in re.findall(r"<GL/\w+|GL_GLEXT_PROTOTYPES", file.read_text())}
    return ways, path.name.startswith("test_")


def group(sources: list[Source]) -> list[list[Source]]:
    units: list[tuple[list[Source], set[str]]] = []
    for source in sources:
        names = private_names(source.path)
        for members, taken in units:
            if (source.path.suffix == ".c" and members[0].flags == source.flags and len(members) < MOST_IN_A_UNIT
                    and not names & taken and kind_of(members[0].path) == kind_of(source.path)):
                members.append(source)
                taken |= names
                break
        else:
            units.append(([source], names))
    return [members for members, _ in units]


def lint(unit: list[Source], file: Path) -> bool:
    lines = []
    for number, source in enumerate(unit):
        macros = macros_of(source.path).difference(*map(macros_of, includes_of(source.path) - {source.path}))
        # A header that an earlier source included may have a macro of the same name, which later ones still need.
        lines += [f'#pragma push_macro("{name}")\n#undef {name}' for name in macros]
        lines += [f"#define main main_{number}", "int main(int count, char **words); // NOLINT",
                  f'#include "{source.path.resolve()}" // NOLINT', "#undef main"]
        lines += [f'#pragma pop_macro("{name}")' for name in macros]
    file.write_text("\n".join(lines) + "\n")
    linted = file if len(unit) > 1 else unit[0].path.resolve()
    done = subprocess.run(["clang-tidy", "--quiet", "--config-file=.clang-tidy", linted, "--", *unit[0].flags],
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    print(re.sub(r"\d+ warnings? generated.\n", "", done.stdout), end="", flush=True)
    for source in unit if done.returncode == 0 else []:
        source.stamp.touch()
    return done.returncode == 0


def main() -> int:
    folder = Path(sys.argv[1], "lint")
    (folder / "passed").mkdir(parents=True, exist_ok=True)
    # Of the kernels' builds, two widths cover both forms. All other C shares one set of flags, and so can be joined.
    commands: dict[Path, list[tuple[str, ...]]] = {}
    shared: dict[str, None] = {}
    for entry in json.loads((folder.parent / "compile_commands.json").read_text()):
        flags = flags_of(entry["command"])
        known = commands.setdefault(Path(entry["file"]).resolve(), [])
        if re.search(r"ss_rows_(plain|avx2|neon)|\.cpp$", entry["command"]):
            known.append(flags)
        elif "ss_rows_" not in entry["command"]:
            shared |= dict.fromkeys(flag for flag in flags if "QUICK" not in flag)
    settings = subprocess.check_output(["clang-tidy", "--version"]) + Path(".clang-tidy").read_bytes()
    sources = []
    for path in map(Path, sys.argv[2:]):
        if "cuda" in path.parts and path.name != "not_built.c" and path.resolve() not in commands:
            continue  # this build has no toolkit
        for flags in commands.get(path.resolve()) or [tuple(shared)]:
            texts = [file.read_bytes() for file in sorted(includes_of(path))]
            stamp = folder / "passed" / hashlib.md5(b"".join([settings, repr(flags).encode(), *texts])).hexdigest()
            sources += [] if stamp.exists() else [Source(path, flags, stamp)]
    units = sorted(group(sources), key=lambda unit: (unit[0].path.suffix == ".c", -len(unit)))
    # The static analyser follows included sources only in a file of this name.
    files = [folder / f"UnifiedSource{number}.c" for number in range(len(units))]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(lint, units, files))) else 1


if __name__ == "__main__":
    sys.exit(main())
