// Package exact has the functions of C's math library that Go does not compute alike everywhere.
package exact

import "math"

// Go's Pow, Exp and logarithms can be off in the last place, where C's are not: log10(1000) comes
// out below 3, so its floor is wrong. These versions work with about 100 bits and round once,
// which also gives the same result on every processor. Go's own are left only the special values,
// for which they return constants: even a first guess from them would differ between processors.

// A wide number is the exact sum of two floats, the second far smaller than the first.
// Each product below is converted, since that keeps the compiler from fusing it with a sum.
type wide struct{ hi, lo float64 }

var (
	one  = wide{hi: 1}
	ln2  = wide{math.Ln2, 2.3190468138462996e-17}
	ln10 = wide{math.Ln10, -2.1707562233822494e-16}
)

func sum(a, b float64) wide {
	s := a + b
	fromB := s - a
	return wide{s, (a - (s - fromB)) + (b - fromB)}
}

func (a wide) add(b wide) wide {
	s := sum(a.hi, b.hi)
	return sum(s.hi, s.lo+(a.lo+b.lo))
}

func (a wide) mul(b wide) wide {
	p := float64(a.hi * b.hi)
	return sum(p, math.FMA(a.hi, b.hi, -p)+(float64(a.hi*b.lo)+float64(a.lo*b.hi)))
}

func (a wide) div(b wide) wide {
	q := a.hi / b.hi
	return sum(q, a.add(b.mul(wide{hi: -q})).hi/b.hi)
}

func (a wide) neg() wide { return wide{-a.hi, -a.lo} }

func (a wide) sub(b wide) wide { return a.add(b.neg()) }

// scaled multiplies by a power of two.
func (a wide) scaled(by float64) wide { return wide{float64(a.hi * by), float64(a.lo * by)} }

func (a wide) sqrt() wide {
	if a.hi == 0 {
		return wide{}
	}
	root := wide{hi: math.Sqrt(a.hi)}
	return sum(root.hi, a.sub(root.mul(root)).hi/root.scaled(2).hi)
}

// round returns the float nearest to a * 2^twos, for a positive a.
func (a wide) round(twos int) float64 {
	result := math.Ldexp(a.hi, twos)
	if result > 0x1p-1022 {
		return result
	}
	// A subnormal result is rounded a second time, and what looked like a tie may not be one.
	lost := a.hi - math.Ldexp(result, -twos)
	if math.Abs(lost) == math.Ldexp(1, -1075-twos) && a.lo != 0 && (lost > 0) == (a.lo > 0) {
		return result + math.Copysign(math.SmallestNonzeroFloat64, lost)
	}
	return result
}

// series returns the sum of coefficients[n] * a^n.
func (a wide) series(coefficients []wide) wide {
	var total wide
	for n := len(coefficients) - 1; n >= 0; n-- {
		total = total.mul(a).add(coefficients[n])
	}
	return total
}

func terms(count int, term func(n int) wide) []wide {
	all := make([]wide, count)
	for n := range all {
		all[n] = term(n)
	}
	return all
}

func inverseFactorial(n int) wide {
	result := one
	for ; n > 1; n-- {
		result = result.div(wide{hi: float64(n)})
	}
	return result
}

var (
	expm1Terms  = terms(9, func(n int) wide { return inverseFactorial(n + 1) })
	oddInverses = terms(19, func(n int) wide { return one.div(wide{hi: float64(2*n + 1)}) })
)

// expm1 returns e^a - 1 for |a| < 0.5, by a series at a/256, doubled eight times.
func (a wide) expm1() wide {
	const halvings = 8
	small := a.scaled(1.0 / (1 << halvings))
	result := small.series(expm1Terms).mul(small)
	for range halvings {
		result = result.mul(result.add(wide{hi: 2}))
	}
	return result
}

// Beyond ±expLimit, e^x has long overflowed or become 0.
const expLimit = 800

// expParts returns e^a as a number near 1 and a power of two.
func (a wide) expParts() (fraction wide, twos int) {
	if math.Abs(a.hi) > expLimit {
		a = wide{hi: math.Copysign(expLimit, a.hi)}
	}
	whole := math.Round(a.hi / math.Ln2)
	return a.sub(ln2.mul(wide{hi: whole})).expm1().add(one), int(whole)
}

func (a wide) exp() float64 {
	fraction, twos := a.expParts()
	return fraction.round(twos)
}

// wideLog returns the logarithm of a positive, finite number, as 2 artanh((x-1) / (x+1)).
func wideLog(x float64) wide {
	fraction, twos := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, twos = float64(fraction*2), twos-1
	}
	t := sum(fraction, -1).div(sum(fraction, 1))
	return t.mul(t).series(oddInverses).mul(t.scaled(2)).add(ln2.mul(wide{hi: float64(twos)}))
}

func isPositiveFinite(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

// Exp is math.Exp, with the same result on every processor.
func Exp(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	return wide{hi: x}.exp()
}

// Log is C's log.
func Log(x float64) float64 {
	if isPositiveFinite(x) {
		return wideLog(x).hi
	}
	return math.Log(x)
}

// Log10 is C's log10.
func Log10(x float64) float64 {
	if isPositiveFinite(x) {
		return wideLog(x).div(ln10).hi
	}
	return math.Log10(x)
}

// Pow is C's pow.
func Pow(x, y float64) float64 {
	switch {
	case y == 2:
		return x * x
	case !isPositiveFinite(math.Abs(x)) || !isPositiveFinite(math.Abs(y)):
		return math.Pow(x, y) // a constant
	case x > 0:
		return positivePower(x, y)
	case y != math.Trunc(y):
		return math.NaN()
	case math.Abs(y) < 1<<53 && int64(y)&1 == 1:
		return -positivePower(-x, y)
	}
	return positivePower(-x, y)
}

func positivePower(x, y float64) float64 {
	const mostFactors = 900 // of 1/2 or more each, so that their product stays clear of underflow
	if y == math.Trunc(y) && math.Abs(y) <= mostFactors {
		fraction, twos := math.Frexp(x)
		return wholePower(fraction, int(y)).round(twos * int(y))
	}
	const saturated = 1e30 // gives 0, 1 or infinity, as any greater exponent does
	return wideLog(x).mul(wide{hi: max(-saturated, min(y, saturated))}).exp()
}

func wholePower(x float64, n int) wide {
	result, square := one, wide{hi: x}
	for bits := max(n, -n); bits > 0; bits >>= 1 {
		if bits&1 == 1 {
			result = result.mul(square)
		}
		square = square.mul(square)
	}
	if n < 0 {
		result = one.div(result)
	}
	return result
}
