"""Checks what the unmodified dustmaps makes of our server and our files against `dustmap query`."""
import io
import subprocess
import sys
from contextlib import redirect_stdout

import numpy as np
import requests
from astropy import units as u
from astropy.coordinates import SkyCoord
from astropy.io import ascii, fits
from dustmaps.bayestar import BayestarWebQuery
from dustmaps.edenhofer2023 import Edenhofer2023Query
from numpy.testing import assert_allclose, assert_array_equal

dustmap, source, url, mean_file, samples_file = sys.argv[1:]

rng = np.random.default_rng(1)
count = 2000
lon, lat = rng.uniform(0, 360, count), np.degrees(np.arcsin(rng.uniform(-1, 1, count)))
parsecs = rng.uniform(20, 450, count)
stars = SkyCoord(lon * u.deg, lat * u.deg, distance=parsecs * u.pc, frame="galactic")


def query(*flags):
    rows = "l,b,distance\n" + "".join(f"{a},{b},{d}\n" for a, b, d in zip(lon, lat, parsecs))
    command = [dustmap, "query", source, "-", "--distance-unit=pc", *flags]
    answer = subprocess.run(command, input=rows, text=True, capture_output=True, check=True)
    return ascii.read(answer.stdout, format="csv").filled(np.nan)


def draws(table, number):
    return np.transpose([table[f"map_extinction_sample_{k + 1}"] for k in range(number)])


def refusal(call):
    try:
        with redirect_stdout(io.StringIO()):
            call()
    except requests.HTTPError as error:
        return error.response.status_code, error.response.json()["parameter"]


def same(got, want, rtol=1e-8):  # query writes nine digits
    assert np.shape(got) == np.shape(want), (np.shape(got), np.shape(want))
    assert_allclose(got, want, rtol=rtol)


def median_miss(got, want):
    misses = np.abs(got[inside] / want[inside] - 1)
    assert np.isfinite(misses).all()
    return np.median(misses)


table = query("--samples=20", "--bands=E(B-V)")
extinction, inside = np.array(table["map_extinction"]), table["map_inside"] == "true"
to_edge = np.array(query("--beyond=edge")["map_extinction"])
assert 1000 < inside.sum() < count

web = BayestarWebQuery(api_url=url + "/api/v2/", version="ours")
for mode in "best", "mean", "median":
    same(web(stars, mode=mode), extinction)
same(web(stars.reshape(40, 50)), extinction.reshape(40, 50))
same(web(stars[:0]), extinction[:0])
same(web.query_gal(lon, lat, d=parsecs / 1000), extinction)
same(web.query_gal(lon.astype(">f8"), list(lat), d=parsecs / 1000), extinction)
for frame in "icrs", "fk5", "fk4", "barycentricmeanecliptic":  # the map is in single precision
    same(web(stars.transform_to(frame)), extinction, rtol=1e-4)
same(web.query_gal(np.radians(lon) * u.rad, lat * u.deg, d=(parsecs * u.pc).to(u.lyr)), extinction, rtol=1e-4)
same(web.query_equ(stars.icrs.ra.to(u.hourangle), stars.icrs.dec.deg, d=stars.distance), extinction, rtol=1e-4)
same(web.query_equ(stars.fk4.ra, stars.fk4.dec, d=stars.distance, frame="fk4"), extinction, rtol=1e-4)
one = np.flatnonzero(inside)[0]
same(web(stars[one]), extinction[one])
grid = web.query_gal(lon[:3, np.newaxis], lat[:2], d=0.1)
same(grid, [[web.query_gal(a, b, d=0.1) for b in lat[:2]] for a in lon[:3]])
same(web.query_gal(np.array([-3, 5], "i2"), np.array([1, 2], "f4"), d=0.1), web.query_gal([357, 5], [1, 2], d=0.1))

same(web(stars, bands="E(B-V)"), table["map_E(B-V)"])
same(web(stars, beyond="edge"), to_edge)
same(web.query_gal(lon[~inside], lat[~inside], beyond="edge"), to_edge[~inside], rtol=1e-4)
same(web(stars, mode="samples"), draws(table, 20))
same(web(stars, mode="random_sample", seed=0), draws(table, 1)[:, 0])
assert web(stars[one], mode="random_sample") != web(stars[one], mode="random_sample")
one_sigma_up = np.transpose([extinction, extinction + table["map_extinction_std"]])
same(web(stars, mode="percentile", pct=[50, 84.1344746]), one_sigma_up, rtol=1e-6)
assert np.nanmin(web(stars, mode="percentile", pct=0.01)) == 0
values, flags = web(stars, return_flags=True)
values *= 2  # it is not read-only
same(values, 2 * extinction)
assert_array_equal(flags["converged"], inside)
assert_array_equal(flags["reliable_dist"], table["map_supported"] == "true")

assert refusal(lambda: web(stars, mode="mode")) == (400, "mode")
assert refusal(lambda: web.query_gal(1, 2)) == (400, "d")
assert refusal(lambda: web(stars.supergalactic)) == (400, "coords")
assert refusal(lambda: web.query_gal(np.zeros((1000, 1)), np.zeros(1000), d=1)) == (413, "b")

for path in mean_file, samples_file:
    with fits.open(path) as parts:
        assert all(part.verify_checksum() == part.verify_datasum() == 1 for part in parts)
integrals = Edenhofer2023Query(map_fname=mean_file, integrated=True)
densities = Edenhofer2023Query(map_fname=mean_file)
samples = Edenhofer2023Query(map_fname=samples_file, integrated=True, load_samples=True)
misses = {
    "extinction": median_miss(integrals(stars), extinction),
    "draws": median_miss(samples(stars, mode="samples"), draws(query("--samples=3", "--seed=7"), 3)),
    "density": median_miss(densities(stars), table["map_density"]),
    "its error": median_miss(densities(stars, mode="std"), table["map_density_std"]),
}
print(", ".join(f"{name} {miss:.2%}" for name, miss in misses.items()))
assert misses["extinction"] < 0.02 and misses["draws"] < 0.02
# A shell holds the average of a segment of the mesh, between whose middles query interpolates.
assert misses["density"] < 0.15 and misses["its error"] < 0.15
assert np.median(np.abs(integrals(stars)[~inside] / to_edge[~inside] - 1)) < 0.02
