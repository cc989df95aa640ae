// A plug-in for ssatest that is a program. Save it as mine.go, and run:
//
//	go build mine.go
//	ssatest verify --plugin mine=exec:./mine
//	ssatest run --algorithms auto --plugin mine=exec:./mine --max-bits 65536
//
// Put your own type in place of big.Int. Standard output is for the answers alone.
// For a reduced product, put modulus=2^255-19 in the shape in place of signed and any sizes, and
// perhaps montgomery=256. With modulus=2^256 overflow, say `ssatest 2`, and answer `flag` by 0 or 1.
package main

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"math/big"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"
)

const shape = "signed any-order alias"

// On Windows this clock is coarse, so there `ssatest template go` prints another.
var epoch = time.Now()

func nanoseconds() int64 { return time.Since(epoch).Nanoseconds() }

func timeCalls(r, a, b *big.Int, calls int) int64 {
	start := nanoseconds()
	for i := 0; i < calls; i++ {
		r.Mul(a, b)
	}
	return nanoseconds() - start
}

// big.Int's own reading of text is slow on long numbers, so these go by bytes.
func load(text string) *big.Int {
	bytes, err := hex.DecodeString(strings.TrimPrefix(text, "-"))
	if err != nil {
		panic(err)
	}
	x := new(big.Int).SetBytes(bytes)
	if text[0] == '-' {
		x.Neg(x)
	}
	return x
}

func store(x *big.Int) string {
	digits := "0" + hex.EncodeToString(x.Bytes())
	if x.Sign() < 0 {
		return "-" + digits
	}
	return digits
}

func integer(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		panic(err)
	}
	return n
}

func main() {
	var numbers [3]*big.Int
	requests := bufio.NewReaderSize(os.Stdin, 1<<16)
	version := strings.TrimPrefix(strings.Fields(runtime.Version())[0], "go")
	fmt.Println("ssatest 1 square multiply", shape, "version="+version)
	for {
		line, err := requests.ReadString('\n')
		if err != nil {
			return
		}
		words := strings.Fields(line)
		number, last := integer(words[1]), len(words)-1
		switch words[0] {
		case "load": // load N DIGITS
			numbers[number] = load(words[2])
			fmt.Println("ok")
		case "store": // store N
			fmt.Println(store(numbers[number]))
		default: // square R A CALLS, or multiply R A B CALLS
			a, b := numbers[integer(words[2])], numbers[integer(words[last-1])]
			fmt.Println(timeCalls(numbers[number], a, b, integer(words[last])))
		}
	}
}
