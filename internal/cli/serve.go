package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
	"github.com/dustmap-operator/dustmap/internal/cli/console"
	"github.com/dustmap-operator/dustmap/internal/cli/server"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

type serveOptions struct {
	listen        string
	refresh       time.Duration
	wait          bool
	limits        server.Limits
	bodyMebibytes int32
}

func newServe() *cobra.Command {
	var opts serveOptions
	cmd := &cobra.Command{
		Use:   "serve MAP",
		Short: "Answer queries over HTTP, and show the map in a browser",
		Long: `Serve a map until Ctrl-C or SIGTERM, with the numbers and the options of 'dustmap query':

  GET  /                    the explorer
  GET  /v1/extinction       one position, such as ?l=158&b=-20&distance=300
  GET  /v1/sightline        the steps along a direction
  POST /v1/query            a table, which comes back as CSV
  POST /api/v2/NAME/query   for the web client of the Python package dustmaps
  GET  /openapi.json        describes these, and the rest

MAP is a storage URL or folder, whose published run is followed, or one run in it. The server only
reads. It has no authentication, so put a proxy in front before you listen beyond this machine.`,
		Example: `  dustmap serve maps/local
  dustmap serve s3://maps/local-bubble --listen 0.0.0.0:8080 --wait`,
		Args: opts.checkArgs,
		RunE: opts.run,
	}
	f, defaults := cmd.Flags(), server.DefaultLimits
	f.StringVar(&opts.listen, "listen", "127.0.0.1:8080", "the `address` to listen on; port 0 picks a free one")
	f.DurationVar(&opts.refresh, "refresh", 30*time.Second, "the `time` between looks for a newly published run")
	f.BoolVar(&opts.wait, "wait", false, "keep trying if there is no map yet, or storage is away, in place of exiting")
	f.Int32Var(&opts.bodyMebibytes, "max-body", int32(defaults.BodyBytes/memory.Mebibyte), "the largest body in `MiB`, as sent and decompressed; an answer may be twice that")
	f.IntVar(&opts.limits.Rows, "max-rows", defaults.Rows, "the largest `number` of rows in a request")
	f.IntVar(&opts.limits.Draws, "max-samples", defaults.Draws, "the largest `number` of draws in a request")
	f.IntVar(&opts.limits.Tables, "max-tables", defaults.Tables, "the largest `number` of tables, or requests with draws, in hand at once")
	f.DurationVar(&opts.limits.Timeout, "timeout", defaults.Timeout, "the longest `time` for a request to arrive and be worked out")
	f.BoolVar(&opts.limits.NoParquet, "no-parquet", false, "refuse Parquet, in which a caller who means harm can get past the limit on a body")
	return cmd
}

func (o *serveOptions) checkArgs(_ *cobra.Command, args []string) error {
	const mostRows, mostTables = 100_000_000, 1000
	o.limits.BodyBytes = int64(o.bodyMebibytes) * memory.Mebibyte
	switch l := o.limits; {
	case len(args) != 1:
		return errors.New("give one map")
	case o.refresh <= 0 || l.Timeout <= 0 || l.BodyBytes <= 0:
		return errors.New("--refresh, --timeout and --max-body must be above 0")
	case l.Rows < 1 || l.Rows > mostRows:
		return fmt.Errorf("--max-rows must be from 1 to %d", mostRows)
	case l.Draws < 1 || l.Draws > fit.MostDraws:
		return fmt.Errorf("--max-samples must be from 1 to %d", fit.MostDraws)
	case l.Tables < 1 || l.Tables > mostTables:
		return fmt.Errorf("--max-tables must be from 1 to %d", mostTables)
	}
	_, err := bucket.Parse(args[0]) // no waiting would mend it
	return err
}

func (o *serveOptions) run(cmd *cobra.Command, args []string) error {
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", o.listen)
	if err != nil {
		return fault.Inputf("%w; give --listen a free address of this machine, as HOST:PORT", err)
	}
	log := console.Log(cmd.ErrOrStderr())
	s := server.New(args[0], o.limits, log)
	if !o.wait {
		if err := s.Refresh(ctx); err != nil {
			return errors.Join(err, listener.Close())
		}
	}
	log.Info("listening on http://" + listener.Addr().String())

	var following sync.WaitGroup
	following.Go(func() { s.Follow(ctx, o.refresh) })
	err = s.Serve(ctx, listener)
	stop()
	following.Wait()
	return err
}
