package online_test

import (
	"fmt"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/decode/online"
	"github.com/ammon/ammon/trajectory"
)

func ExampleBayes() {
	track, _ := trajectory.LinearTrack(1, 0.1)
	bins, _ := decode.NewBinsOfSize(track, 0.5)
	decoder := online.NewBayes(online.Signal{Units: 2, Dt: 0.1}, online.BayesSettings{Bins: bins, Window: 0.1})
	// Each unit fires in one half of the track.
	for step := range 20 {
		pose, rates := trajectory.Pose{Point: bins.Centre(step % 2)}, []float32{0, 0}
		if rates[step%2] = 10; step < 10 {
			decoder.Learn(pose, rates)
		} else {
			decoder.Decode(step, pose, rates)
		}
	}
	fmt.Println(decoder.Score.Samples(), "windows,", decoder.Score.Correct(), "correct")
	// Output: 10 windows, 1 correct
}
