"""Reading and saving, against the command and against known shapes."""

import gzip
import os
import re
import warnings

import pytest
from helpers import FONT, LOOP, SAMPLES, command, python
from numpy.testing import assert_allclose

import casteljau as cj

DRAWING = """<svg xmlns="http://www.w3.org/2000/svg" width="20mm" height="20mm" viewBox="0 0 10 10">
  <clipPath id="window"><circle cx="5" cy="5" r="4"/></clipPath>
  <g id="cut" stroke="red" fill="none"><path id="a" d="M1 1H9"/><path d="M9 1.001V9"/></g>
  <g id="fill"><path fill-rule="evenodd" fill="blue" d="M1 1H5V5H1Z M2 2H3V3H2Z"/></g>
  <g id="art" stroke="lime" fill="none">
    <path clip-path="url(#window)" stroke-dasharray="2" d="M0 5Q5 0 10 5"/>
  </g>
</svg>"""


@pytest.fixture
def drawing(tmp_path):
    (tmp_path / "drawing.svg").write_text(DRAWING)
    return tmp_path / "drawing.svg"


def flags(options):
    """The command's spelling of some options."""
    for name, values in options.items():
        for value in values if isinstance(values, list) else [values]:
            yield f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")


@pytest.mark.filterwarnings("ignore::casteljau.CasteljauWarning")
@pytest.mark.parametrize(
    ("verb", "source", "options", "format"),
    [
        ("flatten", None, {"unit": "mm", "layer": ["cut", "a*"], "apply": "clips,dashes"}, "svg"),
        ("flatten", None, {"skip_layer": "fill", "join": 0.01, "page": 1}, "dxf-r12"),
        ("flatten", None, {"input_unit": "px", "dpi": 72, "unit": "in"}, "json"),
        ("flatten", SAMPLES / "bracket.dxf", {}, "dxf"),
        ("flatten", SAMPLES / "hub.step", {"unit": "cm"}, "obj"),
        ("flatten", FONT, {"text": "AV", "face": 0, "apply": ["shaping"]}, "npz"),
        ("mesh", SAMPLES / "hub.step", {"angle": 20}, "glb"),
        ("mesh", SAMPLES / "hub.step", {"unit": "cm", "keep_going": True}, "obj"),
        ("mesh", None, {"unit": "mm", "extrude": 3}, "stl"),
        ("mesh", SAMPLES / "vase.json", {}, "stl"),
    ],
)
def test_a_saved_file_is_the_one_that_the_command_writes(
    tmp_path, drawing, verb, source, options, format
):
    source, saved = source or drawing, tmp_path / "saved"
    written = tmp_path / "written"
    done = command(
        verb, source, *flags(options), "--tolerance=0.2", "--format", format, "-o", written
    )
    assert done.returncode == 0, done.stderr
    content = cj.read(source, kind="curves" if verb == "flatten" else None, **options)
    getattr(content, verb)(tolerance=0.2).save(saved, format)
    assert saved.read_bytes() == written.read_bytes()


def test_a_step_file_gives_closed_solids_and_its_edges_on_request():
    solids = cj.read(SAMPLES / "hub.step")
    mesh = solids.mesh(0.5)
    assert (type(solids), mesh.open_edge_count()) == (cj.Surfaces, 0)
    assert mesh.gap < 1e-6
    assert len(solids.mesh(0.5, angle=10).faces) > len(mesh.faces)
    boxes = cj.read(SAMPLES / "hub.step", kind="curves").bounds()
    box = [boxes[:, 0].min(0), boxes[:, 1].max(0)]
    assert_allclose([mesh.vertices.min(0), mesh.vertices.max(0)], box, atol=0.5)
    for unsuited in (lambda: solids.evaluate(0, 0), lambda: solids.mesh(segments=2)):
        with pytest.raises(ValueError, match="trims, solids and fills"):
            unsuited()


def test_a_bad_face_fails_the_mesh_unless_it_keeps_going(tmp_path):
    text = re.sub(
        r"= ?CYLINDRICAL_SURFACE", "=UNKNOWN", (SAMPLES / "hub.step").read_text(), count=1
    )
    (tmp_path / "bad.step").write_text(text)
    with pytest.raises(ValueError, match=r"face #\d+.*keep_going=True"):
        cj.read(tmp_path / "bad.step").mesh(1)
    with pytest.warns(cj.CasteljauWarning, match=r"left out: \d+\n  face #"):
        assert cj.read(tmp_path / "bad.step", keep_going=True).mesh(1).open_edge_count() > 0


def test_trims_cut_a_surface_unless_they_are_ignored(plate):
    assert_allclose(cj.read(plate).mesh().to_trimesh().area, 16 - 4)
    with pytest.warns(cj.CasteljauWarning, match="trim"):
        assert cj.read(plate, ignore_trims=True).evaluate(0.5, 0.5).tolist() == [[[[2, 2, 0]]]]


def test_a_drawing_is_filled_or_extruded_on_request(drawing):
    flat = cj.read(drawing, kind="surfaces", layer="fill").mesh().to_trimesh()
    solid = cj.read(drawing, extrude=3, unit="mm", layer="fill").mesh(dtype="f4").to_trimesh()
    assert_allclose([flat.area, solid.volume], [15, 15 * 2**2 * 3])
    assert solid.is_watertight
    assert cj.read(FONT, text="o", extrude=100).mesh(5).to_trimesh().euler_number == 0


def test_joining_takes_a_default_gap(drawing):
    counts = [len(cj.read(drawing, layer="cut", join=join)) for join in (False, 0, True)]
    assert counts == [2, 2, 1]


def test_the_content_names_the_format_where_the_extension_does_not(tmp_path):
    (tmp_path / "curve").write_bytes(gzip.compress(str(LOOP).encode()))
    assert cj.read(str(tmp_path / "curve")).evaluate(0.5).tolist() == [[[1, 2.625]]]


def test_a_readers_warning_names_the_file_and_can_be_made_an_error(drawing):
    with pytest.warns(cj.CasteljauWarning) as caught:
        cj.read(drawing, apply="clips")
    assert [(str(drawing) in str(it.message), it.filename) for it in caught] == [(True, __file__)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(cj.CasteljauWarning, match="dashes"):
            cj.read(drawing, apply="clips")


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (SAMPLES / "part.svg", {"layer": "absent"}, r"part\.svg: .*absent"),
        (SAMPLES / "part.svg", {"unit": "furlong"}, "unit must be one of px, mm"),
        (SAMPLES / "part.svg", {"apply": "glitter"}, "apply must be one of clips"),
        (SAMPLES / "part.svg", {"extrude": 1, "kind": "curves"}, "extrude makes surfaces"),
        (SAMPLES / "part.svg", {"page": 10**30}, "there is no page"),
        (SAMPLES / "vase.json", {"kind": "curves"}, "the file holds surfaces"),
        (FONT, {"variation": {"wght": 700}, "text": "a"}, "wght"),
        (FONT, {"variation": "wght", "text": "a"}, "an axis and a number"),
        (SAMPLES.parent / "Cargo.lock", {}, "Cargo.lock: "),
    ],
)
def test_a_file_that_cannot_be_read_as_asked_is_refused(source, options, message):
    with pytest.raises(ValueError, match=message):
        cj.read(source, **options)


def test_a_missing_or_oversized_file_is_refused(tmp_path):
    with pytest.raises(FileNotFoundError):
        cj.read(tmp_path / "huge.step")
    with open(tmp_path / "huge.step", "wb") as file:
        file.truncate(2**31 + 1)
    with pytest.raises(ValueError, match="limit of 2 GiB"):
        cj.read(tmp_path / "huge.step")


def test_deep_nesting_is_safe_on_a_thread_with_a_small_stack(tmp_path):
    for depth in (250, 100_000):
        nested = "<g>" * depth + '<path fill="none" stroke="red" d="M0 0H1"/>' + "</g>" * depth
        (tmp_path / f"{depth}.svg").write_text(f"<svg>{nested}</svg>")
    code = f"""if True:
        import threading, casteljau as cj
        def work():
            print(cj.read(r"{tmp_path}/250.svg").lengths())
            try:
                cj.read(r"{tmp_path}/100000.svg")
            except ValueError as error:
                print("256" in str(error))
        threading.stack_size(2**17)
        threading.Thread(target=work).start()
    """
    assert python(code).split() == ["[1.]", "True"]


def test_a_failed_save_leaves_the_earlier_file_and_nothing_else(tmp_path):
    target = tmp_path / "lines.csv"
    target.write_text("earlier")
    code = f"""if True:
        import errno, resource, casteljau as cj
        lines = cj.Curves({LOOP}).flatten(segments=1000)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
        try:
            lines.save(r"{target}")
        except OSError as error:
            print("too large" in str(error))
    """
    assert python(code) == "True"
    lines = cj.Curves(LOOP).flatten()
    with pytest.raises(ValueError, match="the format must be one of json"):
        lines.save(target, "stl")
    with pytest.raises(FileNotFoundError, match=r"absent.lines\.csv"):
        lines.save(tmp_path / "absent" / "lines.csv")
    target.chmod(0o444)
    with pytest.raises(PermissionError):
        lines.save(target)
    assert (os.listdir(tmp_path), target.read_text()) == (["lines.csv"], "earlier")


def test_saving_through_a_link_keeps_the_link_and_the_permissions(tmp_path):
    target, link = tmp_path / "lines.csv", tmp_path / "link.CSV"
    target.touch(0o600)
    link.symlink_to(target)
    cj.Curves(LOOP).flatten(segments=1).save(link)
    assert (link.is_symlink(), target.stat().st_mode & 0o777) == (True, 0o600)
    assert target.read_text().split() == ["polyline,x,y", "0,0.0,0.0", "0,2.0,0.0"]


def test_a_format_that_drops_something_warns(tmp_path):
    with pytest.warns(cj.CasteljauWarning, match="svg holds only the first 2 of 3") as caught:
        cj.Curves([[0, 0, 0], [1, 1, 1]]).flatten().save(tmp_path / "line.svg")
    assert caught[0].filename == __file__
