package main

import (
	"github.com/spf13/cobra"

	"github.com/ammon/ammon/experiments/recording"
	"github.com/ammon/ammon/internal/fault"
)

func decodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "decode --spikes FILE --trajectory FILE",
		Short: "Score recorded spikes against a recorded path",
		Long: `Make rate maps of recorded cells, measure each one's spatial information, and decode
position from held-out spikes, with the code that scores the simulations.

The spikes are a table of unit,t in any order, a NumPy or pynapple file, or a Kilosort
or Phy folder, on the clock of the tracking file.
'ammon show decode' lists the keys, and 'ammon trajectory FILE' shows how a path is read.`,
		Example: `  ammon decode --spikes spikes.csv --trajectory path.csv
  ammon decode --spikes spikes.csv --trajectory path.csv --set trajectory.units=cm --set decode.window=0.5
  ammon decode --spikes kilosort4 --trajectory path.csv --set spikes.labels=good`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	spikes := cmd.Flags().String("spikes", "", "take the spikes from `FILE`, or from a Kilosort or Phy folder")
	flags := addRunFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) > 0 {
			return fault.Inputf("%q needs a flag before it: ammon decode --spikes FILE --trajectory FILE", args[0])
		}
		c, err := recording.Experiment().Config()
		if flags.options.Resume && !cmd.Flags().Changed("spikes") {
			c, err = flags.config(nil)
		}
		if err == nil && *spikes != "" {
			_, err = c.Set("spikes.file", *spikes)
		}
		if err != nil {
			return err
		}
		return flags.run(c)
	}
	return cmd
}
