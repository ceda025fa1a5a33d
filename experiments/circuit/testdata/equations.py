"""Runs the models of equations_brian_test.go in Brian2.

It reads them as JSON on standard input, and writes the .npz file that it is given.
"""

import json
import re
import sys

import brian2
import numpy


def without_seconds(text):
    return re.sub(r"\bt\b", "(t/second)", text)


def declaration(line):
    """Returns a line of a model with the units that Brian2 needs."""
    line, held, _ = line.partition(": unless refractory")
    name, value = line.split("=", 1)
    per_second = "/second" if "/dt" in name else ""
    flag = "(unless refractory)" if held else ""
    return f"{name.strip()} = ({without_seconds(value)}){per_second} : 1 {flag}"


def connect(cells, spec, dt):
    times = {**(spec["SourceTraces"] or {}), **(spec["TargetTraces"] or {})}
    traces = [f"d{x}/dt = -{x}/({time}*second) : 1 (event-driven)" for x, time in times.items()]
    synapses = brian2.Synapses(
        cells,
        cells,
        "\n".join(["w : 1", *traces]),
        on_pre=f"{spec['Port']}_post += w\n{spec['OnPre']}",
        on_post=spec["OnPost"] or None,
        delay=(spec["Delay"] - 1) * dt,
    )
    synapses.connect(f"i != j and ({spec['Where']})")
    synapses.w = spec["Weight"]
    return synapses


def simulate(model, units, dt):
    """Returns what a model gives, under the names that readBack has for it."""
    cells = brian2.NeuronGroup(
        units,
        "\n".join(map(declaration, model["Model"].splitlines())),
        method=model["Method"],
        threshold=without_seconds(model["Threshold"]) or None,
        reset=model["Reset"] or None,
        refractory=model["Refractory"] * brian2.second if model["Refractory"] else False,
    )
    cells.set_states(model["Start"])
    synapses = [connect(cells, spec, dt) for spec in model["Synapses"] or []]
    network = brian2.Network(cells, synapses)
    # Ammon delivers a step's spikes at the start of the next, so the record is taken before them.
    network.schedule = ["start", "groups", "thresholds", "resets", "synapses", "end"]
    states = brian2.StateMonitor(cells, list(model["Start"]), record=True, when="after_resets")
    spikes = [brian2.SpikeMonitor(cells)] if model["Threshold"] else []
    network.add(states, spikes)
    network.run(model["Steps"] * dt, namespace={})

    results = {f"a.{name}": getattr(states, name).T.ravel() for name in model["Start"]}
    for monitor in spikes:
        results["spikes a"] = monitor.t_[:]
    for k, group in enumerate(synapses):
        results[f"weight p{k}"] = group.w[:][numpy.lexsort((group.i[:], group.j[:]))]
    return results


def main():
    request = json.load(sys.stdin)
    brian2.prefs.codegen.target = "numpy"
    brian2.defaultclock.dt = dt = request["Dt"] * brian2.second
    results = {}
    for model in request["Models"]:
        for name, values in simulate(model, request["Units"], dt).items():
            results[f"{model['Name']} {name}"] = values
    numpy.savez(sys.argv[1], **results)


main()
