"""The Linux archive, in a root that holds nothing but Debian's base. Run by scripts/check-linux."""

import os
from pathlib import Path

import common

ROOT = Path(os.environ["BARE_ROOT"])


class InABareRoot(common.PackageChecks):
    scratch = ROOT / "tmp"

    def name_of(self, argument: str | Path) -> str:
        return f"/{argument.relative_to(ROOT)}" if isinstance(argument, Path) else argument

    def command(self, *arguments: str | Path) -> list[str]:
        in_the_root = ["unshare", "--pid", "--fork", "--mount-proc", f"--root={ROOT}"]
        return [*in_the_root, "/opt/cpt/cpt", *map(self.name_of, arguments)]

    def test_the_root_has_no_gdal(self) -> None:
        libraries = [path.name for path in (ROOT / "usr" / "lib").rglob("lib*.so*")]
        self.assertIn("libc.so.6", libraries)
        self.assertEqual([name for name in libraries if name.startswith(("libgdal", "libproj"))], [])
