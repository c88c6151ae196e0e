"""For tests that read a result's warnings from the result, or have no use for them."""

import warnings

import rsslib as rss


def quietly():
    return warnings.catch_warnings(action="ignore", category=UserWarning)


def quiet_auc(controls, cases, method="el", **options):
    with quietly():
        return rss.auc(controls=controls, cases=cases, method=method, **options)
