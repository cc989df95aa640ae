// As loop.c.
package main

import (
	"bufio"
	"fmt"
	"math/big"
	"os"
	"time"
)

func main() {
	var digits string
	var calls int
	input := bufio.NewReader(os.Stdin)
	fmt.Fscanln(input, &digits)
	x, _ := new(big.Int).SetString(digits, 16)
	for r := new(big.Int); ; {
		if _, err := fmt.Fscanln(input, &calls); err != nil {
			return
		}
		start := time.Now()
		for i := 0; i < calls; i++ {
			r.Mul(x, x)
		}
		fmt.Println(time.Since(start).Nanoseconds())
	}
}
