package cli

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/outfile"
	"github.com/cellwright/cellwright/internal/report"
)

const certifyHelp = "store a certificate with the proof, which the command verify can check"

func (c *console) verifyCommand() *cobra.Command {
	cmd := command("verify REF|FILE", "Check the certificate of a proof: that of a version or a run, or a file with no database",
		"cellwright solve shop --max-cell-size 6 --certify\ncellwright verify shop/main -o proof.json.gz\ncellwright verify proof.json.gz")
	flags := cmd.Flags()
	output := flags.StringP("output", "o", "", "also write the data, the design and the certificate to this `file`, gzipped if it ends in .gz")
	limit := flags.Duration("time", 0, "give up after this time (default "+app.DefaultFileTime.String()+" for a file, and never for a stored proof)")
	threads := flags.Int("threads", 0, "threads for the check (default all cores)")
	megabytes := flags.Int("max-megabytes", app.DefaultMegabytes, "refuse a file that unpacks to more than this")
	return does(cmd, func(ctx context.Context, args []string) error {
		budget := app.CheckBudget{Time: ifGiven(flags, "time", limit), Threads: ifGiven(flags, "threads", threads)}
		if namesProofFile(args[0]) {
			if *output != "" {
				return fault.Usage("-o is for a stored proof, and %s is a file already", args[0]).Fix("leave out -o")
			}
			return c.verifyFile(ctx, args[0], app.VerifyFileRequest{CheckBudget: budget, MaxMegabytes: *megabytes})
		}
		v, err := c.app.Verify(ctx, app.VerifyRequest{CheckBudget: budget, Signature: app.Signature{Author: c.authorName()}, Ref: args[0]})
		if err != nil {
			return err
		}
		if *output == "" || !v.HasFile() {
			return c.printVerification(v, "")
		}
		gzipped := strings.EqualFold(filepath.Ext(*output), ".gz")
		if err := outfile.Write(*output, func(w io.Writer) error { return v.WriteFile(w, gzipped) }); err != nil {
			return errors.Join(c.printVerification(v, ""), err)
		}
		if outfile.IsStandardOutput(*output) {
			return v.Refusal()
		}
		return c.printVerification(v, *output)
	})
}

// namesProofFile tells a path from a reference, which may have a slash too. A file that exists comes first.
func namesProofFile(arg string) bool {
	if info, err := os.Stat(arg); err == nil && !info.IsDir() {
		return true
	}
	extension := strings.ToLower(filepath.Ext(arg))
	return extension == ".json" || extension == ".gz" || !app.IsVersion(arg) && !app.IsRun(arg)
}

func (c *console) verifyFile(ctx context.Context, path string, request app.VerifyFileRequest) error {
	request.File = c.in
	if path != "-" {
		file, err := openProof(path)
		if err != nil {
			return err
		}
		defer file.Close()
		request.File = file
	}
	v, err := c.app.VerifyFile(ctx, request)
	if err != nil {
		return err
	}
	return c.printVerification(v, "")
}

func openProof(path string) (*os.File, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() {
		return nil, fault.NotFound("there is no file %s", path).Fix("name a file, a version as PLANT/DESIGN, or a run's number")
	}
	return os.Open(path)
}

// printVerification fails unless the claim is verified.
func (c *console) printVerification(v app.Verification, written string) error {
	response := struct {
		app.Verification
		File string `json:"file,omitempty"`
	}{v, written}
	err := c.emit(response, func() {
		c.sayEach("", report.Verification(v))
		if written != "" {
			c.sayf("wrote %s", written)
		}
	})
	return errors.Join(err, v.Refusal())
}
