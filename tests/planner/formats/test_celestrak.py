import os
import time

import pytest

from planner import InputError
from planner.formats.celestrak import NoData, Session, download_numbers, query_url
from planner.formats.omm import omm_json
from tests import orbits

ANSWER = omm_json([orbits.satellite()]).encode()


def age_the_cache(tmp_path, hours):
    for path in (tmp_path / "cache" / "celestrak").iterdir():
        os.utime(path, (0, time.time() - 3600 * hours))


@pytest.mark.parametrize(
    ("what", "query"),
    [
        ("Amateur", "GROUP=amateur"),
        ("25544", "CATNR=25544"),
        ("NOAA 19", "NAME=NOAA+19"),
        ("name:geo", "NAME=geo"),
        ("1998-067", "INTDES=1998-067"),
    ],
)
def test_what_is_asked_for(what, query):
    assert query_url(what, "https://example.org/") == f"https://example.org/NORAD/elements/gp.php?{query}&FORMAT=JSON"


def test_it_does_not_ask_again_within_two_hours(celestrak, tmp_path):
    celestrak.body = ANSWER
    assert Session().download("90001").satellites[0].catalogue_number == 90001
    age_the_cache(tmp_path, 1)
    assert "downloaded 60 min ago" in Session().download("90001").warnings[0] and len(celestrak.requests) == 1
    age_the_cache(tmp_path, 2.1)
    assert not Session().download("90001").warnings and len(celestrak.requests) == 2


@pytest.mark.parametrize("status", [301, 403, 500])
def test_it_stops_at_an_http_error_and_does_not_retry(celestrak, status):
    celestrak.status = status
    for _ in range(2):
        with pytest.raises(InputError, match=f"HTTP {status}"):
            download_numbers([1, 2, 3])
    assert len(celestrak.requests) == 1


def test_no_data_is_an_answer_and_is_cached_too(celestrak):
    for _ in range(2):
        with pytest.raises(NoData, match="no data for 'nothing'"):
            Session().download("nothing")
    assert len(celestrak.requests) == 1


def test_an_error_page_does_not_replace_a_good_copy_and_offline_the_cache_serves(celestrak, tmp_path):
    celestrak.body = ANSWER
    Session().download("amateur")
    age_the_cache(tmp_path, 72)
    celestrak.body = b"<html>Please log in</html>"
    assert Session().download("amateur").satellites
    celestrak.shutdown()
    celestrak.server_close()
    found = Session().download("amateur")
    assert found.satellites and "cannot be reached" in found.warnings[0] and "3 days ago" in found.warnings[0]


def test_many_numbers_are_one_request(celestrak):
    celestrak.body = ANSWER
    found = download_numbers(range(89_950, 90_050))
    assert len(found.satellites) == len(celestrak.requests) == 1 and "no new elements for 89950" in found.warnings[0]
