"""Answers one request on standard input with the numpy reference, from whose folder it is run."""
import json
import sys

import numpy as np

import gp

request = json.load(sys.stdin)
grid, stars = request["grid"], request["stars"]
dims, kernel, ell, variance = grid["Dims"], request["kernel"], request["ell"], request["variance"]
X, at = np.array([s["Position"] for s in stars])[:, :dims], np.array(request["at"])[:, :dims]
y, sigma = np.array([s["Value"] for s in stars]), np.array([s["Weight"] for s in stars]) ** -0.5

if request["exact"]:
    elbo, *predictions = gp.exact(kernel, ell, variance, X, y, sigma, at)
else:
    features = gp.Features(kernel, ell, gp.grid(grid["Min"][:dims], grid["Max"][:dims], grid["Shape"][:dims]))
    posterior = gp.Posterior(features, features.statistics(X, y, sigma), variance, not request["zeroMean"])
    elbo, predictions = posterior.elbo, [posterior.extinction(at), posterior.density(at)]

json.dump({"ELBO": elbo, "Predictions": [{"Mean": list(m), "Std": list(s)} for m, s in predictions]}, sys.stdout)
