"""What `operability run` writes and prints."""

from tests import made_up


def test_run_writes_a_report_and_on_request_a_workbook(cli, tmp_path):
    study, output = made_up.write_study(tmp_path), tmp_path / "out"
    study.write_text(study.read_text().replace("[10, 20]", "[10]").replace('"Generated"', '"Generated \\u001b[2J"'))
    first = cli("run", study, "-o", output, "--xlsx")
    assert first.exit_code == 0
    assert {path.name for path in output.iterdir()} == {"report.html", "results.nc", "results.xlsx", "summary.csv"}
    assert (output / "report.html").stat().st_size < 10e6
    assert "frigate-study/all" in first.stdout
    assert "\x1b" not in first.stdout
    assert max(map(len, first.stdout.splitlines())) <= 80
    assert "results.xlsx is from an earlier run" in cli("run", study, "-o", output).stderr
