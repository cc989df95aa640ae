"""A plug-in that is a program. Its argument says how it goes wrong, from 200 bits on."""

import os
import sys
import time


def main(fault):
    greetings = {
        "banner": "Welcome!",
        "newer": "ssatest 3 square",
        "flags": "ssatest 2 multiply modulus=2^128 overflow",
        "no_flags": "ssatest 2 multiply modulus=2^128 overflow",
        "flags_in_version_1": "ssatest 1 multiply modulus=2^128 overflow",
        "only_squares": "ssatest 1 square",
        "only_multiplies": "ssatest 1 multiply",
    }
    if fault == "stillborn":
        sys.exit("no licence")
    if fault == "mute":
        time.sleep(1000)
    print(greetings.get(fault, "ssatest 1 square multiply signed alias version=7"), flush=True)
    numbers, overflowed = {}, False
    for line in sys.stdin:
        if line == "flag\n":
            print(int(overflowed and fault == "flags"), flush=True)
            continue
        request, number, *rest = line.split()
        wrong = fault if any(x.bit_length() >= 200 for x in numbers.values()) else None
        if request == "load":
            numbers[number], answer = int(rest[0], 16), "ok"
        elif request == "store":
            answer = {"not_hex": "12xy", "endless": "f" * 10**6}.get(wrong, f"{numbers[number]:x}")
        else:
            assert request == "multiply" or fault != "only_multiplies"
            product = numbers[rest[0]] * numbers[rest[-2]]
            nanoseconds = 20 * int(rest[-1]) if "flags" in fault else 1
            overflowed, product = (
                product >= 2**128,
                product % 2**128 if "flags" in fault else product,
            )
            numbers[number] = {"value": product + 1, "sign": abs(product)}.get(wrong, product)
            answer = {"garbage": "\x1b[2J1.5", "slow_clock": 10**15}.get(wrong, nanoseconds)
            if wrong == "dies":
                print("out of cheese", file=sys.stderr, flush=True)
                os._exit(9)
            if wrong == "silent":
                time.sleep(1000)
        print(answer, flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
