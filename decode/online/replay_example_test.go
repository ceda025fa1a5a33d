package online_test

import (
	"fmt"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/decode/online"
	"github.com/ammon/ammon/trajectory"
)

func ExampleReplay() {
	const units = 20
	track, _ := trajectory.LinearTrack(2, 0.1)
	bins, _ := decode.NewBinsOfSize(track, 0.1)
	// Each unit fires in one bin.
	maps := decode.NewRateMaps(bins, units)
	for unit := range units {
		maps.Add(bins.Centre(unit), 1, nil)
		maps.AddSpike(bins.Centre(unit), unit)
	}
	replay, _ := online.NewReplay(online.Signal{Units: units, Spiking: true, Dt: 0.02}, maps, 30, 1, online.ReplaySettings{
		Bins: bins, Window: 0.02, Shuffles: 20, Sweeps: decode.SweepCriteria{Jump: 0.2, Distance: 0.4, Duration: 0.1}})
	// Later they fire in turn, and then fall silent.
	for step := range 30 {
		spikes := make([]float32, units)
		if step < units {
			spikes[step] = 1
		}
		replay.Add(spikes)
	}
	at, _ := replay.PositionAt(3)
	_, decoded := replay.PositionAt(25)
	fmt.Printf("step 3 at %.2f m; step 25 decoded: %t\n", at.X, decoded)
	for _, event := range replay.Result().Events {
		fmt.Printf("%d windows at %.1f m/s\n", event.Windows, event.Speed)
	}
	// Output:
	// step 3 at 0.35 m; step 25 decoded: false
	// 20 windows at 5.0 m/s
}
