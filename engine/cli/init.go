package cli

import (
	"context"
	"flag"
	"os"
	"path/filepath"

	"trajbench/docs/examples"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
	"trajbench/internal/escape"
)

var initCommand = command{
	name: "init", usage: "init [FILE] [-tracker python|octave] [-radar | -sensors | -data]", define: defineInit,
	summary: "Write a commented experiment to edit, experiment.toml by default",
	examples: `init
init -data
init mine/experiment.toml -tracker python`,
}

func defineInit(c *console, flags *flag.FlagSet) action {
	language := flags.String("tracker", "", "also write an example tracker in a `LANGUAGE`, python or octave, and enter it")
	radar := flags.Bool("radar", false, "start from a radar and targets that turn")
	sensors := flags.Bool("sensors", false, "start from several sensors, of which one moves")
	data := flags.Bool("data", false, "start from a filter for your own measurements, which needs to be told almost nothing")
	return func(_ context.Context, args []string) error {
		path := "experiment.toml"
		if len(args) > 0 {
			path, args = args[0], args[1:]
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() || path == "" || os.IsPathSeparator(path[len(path)-1]) {
			path = filepath.Join(path, "experiment.toml")
		}
		if err := noArguments(args); err != nil {
			return err
		}
		text, tracker, program := examples.Starter(*language)
		switch {
		case *radar && *data:
			return input.Errorf("-radar and -data are both given: use -radar, and copy in the [tracking] table that -data writes")
		case *sensors && (*radar || *data):
			return input.Errorf("-sensors excludes -radar and -data: give one of them")
		case *sensors:
			text = examples.Experiment("sensors", *language)
		case *radar:
			text = examples.Experiment("radar", *language)
		case *data:
			text = examples.Experiment("data", *language)
		}
		if *language != "" && tracker == "" {
			return checkChoice("-tracker", *language, "python", "octave")
		}
		files := [][2]string{{path, text}}
		if tracker != "" {
			files = append(files, [2]string{filepath.Join(filepath.Dir(path), tracker), program})
		}
		for _, f := range files {
			if _, err := os.Lstat(f[0]); err == nil {
				return input.Errorf("%s already exists, and is left as it is: give init another file or folder", f[0])
			}
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		for _, f := range files {
			if err := store.WriteText(f[0], f[1]); err != nil {
				return err
			}
			c.say("Wrote %s", f[0])
		}
		if *data {
			c.say("Set the values marked SET, then: %s", escape.Shell("trajbench", "track", "-exp", path, "-scans", "YOUR_FILE"))
		} else {
			c.say("Run it with: %s\nFor measurements of your own, start from init -data instead.", escape.Shell("trajbench", "-exp", path))
		}
		return nil
	}
}
