"""Fills an instance's travel table from a saved response of OSRM's table service.

`durations[i][j]` is the seconds from source i to destination j, or null where OSRM found no route. The response does
not name its points, so give their ids in the order of the request. The instance needs METRIC_HAVERSINE.
"""
import argparse
import json
import sys
from pathlib import Path
from typing import Any

import grpc
from muster.v1.problem_pb2 import Location, Place, TravelTime
from muster.v1.service_pb2 import UpdateTravelRequest
from muster.v1.service_pb2_grpc import AllocationServiceStub


def travel_update(table: dict[str, Any], sources: list[str], destinations: list[str],
                  profile: str) -> UpdateTravelRequest:
    if table.get("code") != "Ok":
        raise ValueError(f"OSRM answered {table.get('code')}: {table.get('message', 'no message')}")
    places: dict[str, Place] = {}
    for side, ids in (("sources", sources), ("destinations", destinations)):
        if len(table[side]) != len(ids):
            raise ValueError(f"the response has {len(table[side])} {side}, but {len(ids)} ids were given")
        for name, waypoint in zip(ids, table[side]):
            longitude, latitude = waypoint["location"]  # OSRM puts longitude first.
            places[name] = Place(id=name, location=Location(latitude=latitude, longitude=longitude))

    request = UpdateTravelRequest(places=places.values())
    for origin, row in zip(sources, table["durations"], strict=True):
        for destination, seconds in zip(destinations, row, strict=True):
            if origin == destination:
                continue
            trip = TravelTime(profile=profile, origin=origin, destination=destination)
            if seconds is None:
                trip.unreachable = True  # Left out, the trip would fall back to the straight line.
            else:
                trip.seconds = seconds
            request.travel_times.append(trip)
    return request


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance")
    parser.add_argument("response", type=Path, help="the JSON that OSRM gave")
    parser.add_argument("places", nargs="+", metavar="place", help="the ids of its sources")
    parser.add_argument("--destinations", nargs="+", metavar="place", help="default: the sources")
    parser.add_argument("--profile", default="", help="default: for agents without a profile")
    parser.add_argument("--server", default="127.0.0.1:7600", metavar="HOST:PORT")
    flags = parser.parse_args()
    try:
        table = json.loads(flags.response.read_bytes())
        request = travel_update(table, flags.places, flags.destinations or flags.places, flags.profile)
    except KeyError as error:
        sys.exit(f"{flags.response}: the response has no {error}")
    except (OSError, ValueError) as error:
        sys.exit(f"{flags.response}: {error}")
    request.instance = flags.instance
    with grpc.insecure_channel(flags.server, [("grpc.enable_http_proxy", 0)]) as channel:
        AllocationServiceStub(channel).UpdateTravel(request, timeout=30)
    unreachable = sum(trip.unreachable for trip in request.travel_times)
    print(f"{len(request.places)} places, {len(request.travel_times)} trips, {unreachable} of them unreachable")


if __name__ == "__main__":
    try:
        main()
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
