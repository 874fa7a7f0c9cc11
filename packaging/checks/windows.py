"""The zip and the installer for Windows, under Wine. Run by scripts/check-windows."""

import os
import shutil
import subprocess
import time
from pathlib import Path, PureWindowsPath

import common

DRIVES = Path(os.environ["WINEPREFIX"]) / "dosdevices"
UNPACKED = Path(os.environ["UNPACKED"])


class UnderWine(common.PackageChecks):
    scratch = DRIVES / "d:"

    def name_of(self, argument: str | Path) -> str:
        if isinstance(argument, str):
            return argument
        drive, *rest = argument.relative_to(DRIVES).parts
        return str(PureWindowsPath(drive.upper() + "/", *rest))

    def command(self, *arguments: str | Path) -> list[str]:
        return ["wine", *map(self.name_of, [UNPACKED / "cpt.com", *arguments])]

    def test_only_the_terminals_program_asks_for_a_console(self) -> None:
        for name, kind in [("cpt.exe", "(Windows GUI)"), ("cpt.com", "(Windows CUI)")]:
            headers = common.run(["x86_64-w64-mingw32-objdump", "-p", str(UNPACKED / name)], {})
            self.assertIn(kind, headers.stdout)

    def test_a_project_made_on_windows_opens_on_linux(self) -> None:
        layout = self.folder / "données" / "turbines.csv"
        layout.parent.mkdir()
        shutil.move(self.folder / "turbines.csv", layout)
        made = self.folder / "projects" / "new.toml"
        self.packaged("new", layout, "--crs", "EPSG:32616", "--out", made)
        self.assertIn('"../données/turbines.csv"', made.read_text(encoding="utf-8"))

        # As Notepad saves it, and with a path typed in the way of Windows.
        text = self.project.read_text(encoding="utf-8").replace('"turbines.csv"', r"'données\turbines.csv'")
        self.project.write_text(text, encoding="utf-8-sig", newline="\r\n")
        self.assert_same_results("layers", self.project, "--only", "combined")

    def test_a_file_on_another_drive_keeps_its_letter(self) -> None:
        project = DRIVES / "c:" / "another drive.toml"
        project.unlink(missing_ok=True)
        self.packaged("new", self.folder / "turbines.csv", "--crs", "EPSG:32616", "--out", project)
        self.assertIn(f'"D:/{self.folder.name}/turbines.csv"', project.read_text(encoding="utf-8"))
        terrain = self.name_of(self.folder / "terrain.tif")
        text = self.project.read_text(encoding="utf-8").replace('"terrain.tif"', f"'{terrain}'")
        for name in ("turbines.csv", "invented_land_cover.tif"):
            text = text.replace(f'"{name}"', f'"D:/{self.folder.name}/{name}"')
        project.write_text(text, encoding="utf-8")
        self.packaged("layers", project, "--only", "combined", "--out", self.folder / "out")

    def test_an_export_over_a_file_that_is_held_open_changes_nothing(self) -> None:
        self.place_lidars()
        out = self.folder / "out"
        self.packaged("plan", self.project, "--out", out)
        before = {name: (out / name).read_bytes() for name in common.files_in(out)}
        changed = self.edited("x = 752019", "x = 752020")
        hold = ["wine", "C:/hold-open.exe", self.name_of(out / "system-1" / "beams.csv")]
        with subprocess.Popen(hold, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
            assert holder.stdout
            self.assertEqual(holder.stdout.readline(), "held\n")
            self.assertIn("beams.csv", self.packaged("plan", changed, "--out", out, status=1).stderr)
        self.assertTrue(before == {name: (out / name).read_bytes() for name in common.files_in(out)})
        self.packaged("plan", changed, "--out", out)
        self.assertNotEqual(before[Path("plan.json")], (out / "plan.json").read_bytes())

    def test_the_installer_adds_the_program_and_takes_only_that_away(self) -> None:
        users = DRIVES / "c:" / "users"
        subprocess.run(["wine", os.environ["INSTALLER"], "/S"], check=True)
        (installed,) = users.glob("*/AppData/Local/Programs/cpt")
        (entry,) = users.glob("*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/cpt.lnk")
        self.assertEqual(set(common.files_in(installed)), {*common.files_in(UNPACKED), Path("uninstall.exe")})
        version = common.run(["wine", self.name_of(installed / "cpt.com"), "--version"], {})
        self.assertEqual(version.stdout, self.reference("--version").stdout)

        own = Path(shutil.copy(self.project, installed))
        subprocess.run(["wine", self.name_of(installed / "uninstall.exe"), "/S"], check=True)
        # The uninstaller carries on in a copy of itself. The Start menu's entry goes last.
        for _ in range(120):
            if entry.exists():
                time.sleep(0.5)
        self.assertFalse(entry.exists())
        self.assertEqual(list(installed.iterdir()), [own])
        shutil.rmtree(installed)
