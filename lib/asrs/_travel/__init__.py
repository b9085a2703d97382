"""From slots to seconds: racks, trips and the crane's queue."""

from asrs._travel.queue import crane_utilisation
from asrs._travel.racks import Rack
from asrs._travel.trips import TravelTime, travel_time

__all__ = ["Rack", "TravelTime", "crane_utilisation", "travel_time"]
