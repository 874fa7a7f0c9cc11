#!/usr/bin/env python3
"""Prints the licence texts of the crates that are linked into cpt, and of any further parts."""

import argparse
import json
import re
import subprocess
import sys
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

NOTICES = Path(__file__).parent / "notices"
LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice|ofl\b|ufl\b", re.IGNORECASE)
NOT_LINKED = {"benches", "examples", "test", "tests"}
# For a crate that names its licence but ships no text. The first that it offers is taken.
STANDARD_TEXTS = {
    "Apache-2.0": Path("/usr/share/common-licenses/Apache-2.0"),
    "MPL-2.0": Path("/usr/share/common-licenses/MPL-2.0"),
    "CC0-1.0": Path("/usr/share/common-licenses/CC0-1.0"),
    "MIT": NOTICES / "MIT.txt",
    "BSL-1.0": NOTICES / "BSL-1.0.txt",
}


@dataclass
class Crate:
    name: str
    licence: str
    authors: list[str]
    folder: Path

    def texts(self) -> Iterator[str]:
        """Every licence file in the crate, which includes those of its fonts and its C code."""
        files = sorted(path for path in self.folder.rglob("*") if self.is_licence(path))
        yield from map(read, files)
        if not any(path.parent.name != "fonts" for path in files):
            yield self.standard_text()

    def is_licence(self, path: Path) -> bool:
        folders = path.relative_to(self.folder).parts[:-1]
        is_named_so = any(map(LICENCE_FILE.match, path.relative_to(self.folder).parts))
        is_of_a_font = folders == ("fonts",) and path.suffix == ".txt"
        is_code = path.suffix in {".rs", ".c", ".h", ".py", ".sh"}
        is_linked = NOT_LINKED.isdisjoint(folders)
        return path.is_file() and (is_named_so or is_of_a_font) and is_linked and not is_code

    def standard_text(self) -> str:
        offered = re.findall(r"[\w.-]+", self.licence)
        for name, path in STANDARD_TEXTS.items():
            if name in offered:
                authors = ", ".join(self.authors) or f"the authors of {self.name}"
                return read(path).replace("<authors>", authors)
        raise SystemExit(f"error: {self.name} ships no text for {self.licence}; add one to {__file__}")


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip("\n")


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], encoding="utf-8")


def linked_crates(target: str) -> Iterator[Crate]:
    """Leaves out the crates that only build or test the program."""
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))
    for package in metadata["packages"]:
        name, version = package["name"], package["version"]
        if package["source"] and (name, f"v{version}") in linked:
            folder = Path(package["manifest_path"]).parent
            yield Crate(f"{name} {version}", package["license"] or "", package["authors"], folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--target", required=True, help="the Rust target that was built for")
    parser.add_argument("parts", nargs="*", metavar="NAME=FILE", help="a part that is no crate")
    options = parser.parse_args()

    users: defaultdict[str, list[str]] = defaultdict(list)
    for name, _, file in (part.partition("=") for part in options.parts):
        users[read(Path(file))].append(name)
    standard_library = Crate("the Rust standard library", "MIT", [], Path())
    users[standard_library.standard_text()].append(standard_library.name)
    crates = list(linked_crates(options.target))
    for crate in crates:
        for text in dict.fromkeys(crate.texts()):
            users[text].append(crate.name)

    lines = [read(NOTICES / "introduction.txt"), ""]
    lines += [f"    {crate.name}: {crate.licence}" for crate in crates]
    for text, names in users.items():
        lines += ["", "=" * 100, textwrap.fill(", ".join(names), 100), "=" * 100, "", text]
    sys.stdout.buffer.write("\n".join([*lines, ""]).encode())


if __name__ == "__main__":
    main()
