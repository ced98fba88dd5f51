package cli

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/runlog"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit/cli/internal/sequence"
	"github.com/dlpsem/dlpsem/traces"
)

func (a *app) diagramCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "diagram LOG",
		Short: "Draw a recorded run as a sequence diagram",
		Long: `Draw a run that was recorded with run --record as a sequence diagram in SVG. The run
is not checked, so its program may use what the calculi lack.`,
		Example:           a.examples("diagram run.jsonl > run.svg"),
		Args:              usage.Files(1),
		ValidArgsFunction: usage.CompleteFiles("jsonl"),
		RunE: func(cmd *cobra.Command, args []string) error {
			log, err := runlog.ReadFile(args[0])
			if err != nil {
				return err
			}
			return drawLog(cmd.OutOrStdout(), args[0], log, 0)
		},
	}
}

// drawLog draws a run, up to and with the record on a line if that is not 0.
// Of the hints it draws those that are messages.
func drawLog(w io.Writer, name string, log *runlog.Log, line int) error {
	trace := traces.Trace{End: log.End}
	for _, r := range log.Records {
		if line > 0 && r.Line > line {
			trace.End = traces.Bound
			break
		}
		if !r.Hint || sequence.Parse(r.Text).Kind != sequence.Note {
			trace.Labels = append(trace.Labels, r.Text)
		}
	}
	return sequence.WriteSVG(w, name, trace)
}
