// Command crosscheck type-checks the module in the working folder for each OS/ARCH named.
// That takes seconds, where compiling every library for another system takes minutes.
package main

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/tools/go/packages"
)

func main() {
	for _, target := range os.Args[1:] {
		system, processor, _ := strings.Cut(target, "/")
		loaded, err := packages.Load(&packages.Config{
			Mode: packages.LoadAllSyntax, // from source, so nothing is compiled
			Env:  append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=0"),
		}, "./...")
		if err == nil && (len(loaded) == 0 || packages.PrintErrors(loaded) > 0) {
			err = fmt.Errorf("it does not build")
		}
		if err != nil {
			fmt.Fprintf(os.Stderr, "%s: %v\n", target, err)
			os.Exit(1)
		}
		fmt.Println(target)
	}
}
