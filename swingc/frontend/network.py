"""The network that the cost model assumes."""

from dataclasses import dataclass

from swingc.cost.model import Speeds
from swingc.frontend.spelling import parse_choice, parse_gbps, parse_ns
from swingc.topology.networks import TOPOLOGIES


@dataclass(frozen=True, kw_only=True)
class Network:
    """The defaults are the paper's. A bare bandwidth is in Gb/s, and a bare time in nanoseconds."""

    topology: str = "torus"
    bandwidth: str | float = 400
    link_latency: str | float = 100
    hop_latency: str | float = 300
    message_cost: str | float = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "topology", parse_choice(self.topology, TOPOLOGIES, "topology"))
        object.__setattr__(self, "bandwidth", parse_gbps(self.bandwidth))
        for name in ("link_latency", "hop_latency", "message_cost"):
            object.__setattr__(self, name, parse_ns(getattr(self, name)))


def speeds_of(network: Network) -> Speeds:
    times = (network.link_latency, network.hop_latency, network.message_cost)
    return Speeds(float(network.bandwidth) * 125, *(float(ns) / 1000 for ns in times))


def network_json(network: Network) -> dict[str, str | float]:
    return {
        "topology": network.topology,
        "bandwidth_gbps": network.bandwidth,
        "link_latency_ns": network.link_latency,
        "hop_latency_ns": network.hop_latency,
        "message_cost_ns": network.message_cost,
    }
