"""Dispersion curves and layered models, as people save them."""

import numpy as np
import pandas as pd
import pytest

import seisbridge as sb

MODEL = [[2.5, 400, 150, 1750], [8, 900, 320, 1900], [0, 2000, 700, 2100]]
CURVE = [[5, 400, 20], [10, 250, 12.5], [25, 200, 10]]
ROWS = ["400,150,1750", "900,320,1900", "2000,700,2100"]


def layers(header, *first):
    return "\n".join([header, *(f"{a},{b}" for a, b in zip(first, ROWS))])


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.txt").write_text(text, encoding="utf-8")
        return tmp_path / "table.txt"

    return save


@pytest.mark.parametrize(
    "text",
    [
        layers("thickness,vp,vs,density", 2.5, 8, ""),
        layers("H (m),Vp,Vs,ρ", 2.5, 8, "Half-space"),
        layers("", 2.5, 8, "inf").replace(",", "  "),
        layers("3", 2.5, 8, 0).replace(",", " "),
        layers("Top depth,vp,vs,rho", 0, 2.5, 10.5),
        layers("depth,vp,vs,rho", 0, 2.5, 10.5),
        layers("depth,vp,vs,rho", 2.5, 10.5, "∞"),
        "Site 4\nsoil;Vs [km/s];Vp [km/s];rho [g/cm³];bottom\n"
        "sand;0,15;0,4;1,75;2,5\nclay;0,32;0,9;1,9;10,5\nrock;0,7;2;2,1;30\n"
        "Total;1,17;3,3;5,75;43",
    ],
)
def test_models_read_alike(text, saved):
    np.testing.assert_allclose(sb.formats.read_model(saved(text)), MODEL)


def test_a_model_in_a_workbook_goes_into_the_kernel(tmp_path):
    table = pd.DataFrame(MODEL, columns=["thickness", "vp", "vs", "density"])
    table.loc[2, "thickness"] = np.inf
    with pd.ExcelWriter(tmp_path / "site.xlsx") as book:
        pd.DataFrame({"notes": ["dry"]}).to_excel(book, sheet_name="notes")
        table.to_excel(book, sheet_name="layers", index=False)
    for source in (tmp_path / "site.xlsx", table):
        np.testing.assert_array_equal(
            sb.dispersion.phase_velocity([9], **sb.formats.read_model(source)),
            sb.dispersion.phase_velocity([9], *np.transpose(MODEL)),
        )


@pytest.mark.parametrize(
    "text, cause",
    [
        (layers("layer,vp,vs,rho", 1, 2, 3), "thickness, top or bottom"),
        (layers("h,vs,vp,rho", 2, 8, 0), "vp no greater than vs"),
        (layers("h,vp,vs,rho", 2, "inf", 0), "layer 2 has no positive thickness"),
        (layers("top,vp,vs,rho", 100, 98, 90), "first top"),
        ("h,vp,vs,rho\n2,0.4,0.2,1800\n0,0.9,0.4,2000", "km/s"),
        ("h,vp,vs,rho\n2,400,200,1.8\n0,900,400,2", "g/cm3"),
    ],
)
def test_doubtful_models_are_refused(text, cause, saved):
    with pytest.raises(sb.InputError, match=cause):
        sb.formats.read_model(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "5 400 20\n10 250 12.5\n25 200 10",
        "Period (ms);Phase velocity (km/s);Error (%)\n200;0,4;5\n100;0,25;5\n40;0,2;5",
        "wavelength,c,sd,mode\n80,400,20,0\n25,250,12.5,0\n8,200,10,0",
        "# Mode 0\n5 0.0025 0.000125\n10 0.004 0.0002\n25 0.005 0.00025",
    ],
)
def test_curves_read_alike(text, saved):
    curve = sb.masw.read_curve(saved(text))
    np.testing.assert_allclose(curve.to_dataframe().reset_index(), CURVE)


def test_a_mode_column_keeps_the_modes_apart(saved):
    curve = sb.masw.read_curve(
        saved("f,v,mode\n10,250,0\n25,200,0\n25,390,2\n40,330,2")
    )
    np.testing.assert_array_equal(curve.velocity, [250, 200, np.nan])
    np.testing.assert_array_equal(curve.higher_velocity.sel(mode=2), [np.nan, 390, 330])


@pytest.mark.parametrize(
    "text, cause",
    [
        ("5 0.19\n10 0.15\n25 0.12", "km/s"),
        ("f,v,mode\n10,250,1\n25,390,2", "mode 0"),
        ("f,v,mode\n10,250,0\n25,390,", "every row needs a mode"),
        ("f,v,mode\n10,250,0\n10,260,0\n25,390,1", "10 Hz more than once"),
        ("f,v\n10,250\n,200\n30,190", "row 2 has no positive frequency"),
        ("depth,v\n10,250\n20,300", "frequency, period or wavelength"),
    ],
)
def test_doubtful_curves_are_refused(text, cause, saved):
    with pytest.raises(sb.InputError, match=cause):
        sb.masw.read_curve(saved(text))
