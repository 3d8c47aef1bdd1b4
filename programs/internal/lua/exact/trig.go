package exact

import (
	"math"
	"math/bits"
)

// Go's circular and hyperbolic functions differ between processors. See exactmath.go.

// Below tiny, an odd function of slope 1 rounds to its argument.
const tiny = 0x1p-27

var halfPi = wide{math.Pi / 2, 6.123233995736766e-17}

// twoOverPi holds the bits of 2/π. The first word is the whole part.
var twoOverPi = [...]uint64{
	0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041, 0xfe5163abdebbc561,
	0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e, 0xe88235f52ebb4484, 0xe99c7026b45f7e41,
	0x3991d639835339f4, 0x9c845f8bbdf9283b, 0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7,
	0x4f463f669e5fea2d, 0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
}

// quarterTurns splits a finite x >= 0 into right angles, modulo 4, and a rest within ±π/4.
func quarterTurns(x float64) (quarters uint64, rest wide) {
	if x <= math.Pi/4 {
		return 0, wide{hi: x}
	}
	top, middle, bottom := timesTwoOverPi(x)
	turns := wideWord(top<<2, 0x1p-64)
	roundUp := top >> 61 & 1
	turns = turns.sub(wide{hi: float64(roundUp)}).add(wideWord(middle, 0x1p-126)).add(wideWord(bottom, 0x1p-190))
	return top>>62 + roundUp, turns.mul(halfPi)
}

// timesTwoOverPi returns 2x/π modulo 4, with 190 bits after the point. It skips the bits of 2/π
// that would add only whole turns (Payne and Hanek's method), so a huge x loses nothing.
func timesTwoOverPi(x float64) (top, middle, bottom uint64) {
	fraction, twos := math.Frexp(x)
	mantissa, skipped := uint64(float64(fraction*(1<<53))), twos-53+62
	word := func(i int) uint64 {
		at, shift := skipped/64+i, skipped%64
		return twoOverPi[at]<<shift | twoOverPi[at+1]>>(64-shift)
	}
	fromBottom, bottom := bits.Mul64(mantissa, word(2))
	fromMiddle, middle := bits.Mul64(mantissa, word(1))
	middle, carry := bits.Add64(middle, fromBottom, 0)
	return mantissa*word(0) + fromMiddle + carry, middle, bottom
}

// wideWord returns n times a power of two, exactly.
func wideWord(n uint64, unit float64) wide {
	return sum(float64(float64(n>>32<<32)*unit), float64(float64(uint32(n))*unit))
}

var (
	sineTerms   = terms(13, func(n int) wide { return inverseFactorial(2*n + 1) })
	cosineTerms = terms(13, func(n int) wide { return inverseFactorial(2 * n) })
)

// sine returns the sine of some right angles and a rest within ±π/4.
func sine(quarters uint64, rest wide) wide {
	var result wide
	if step := rest.mul(rest).neg(); quarters&1 == 0 {
		result = step.series(sineTerms).mul(rest)
	} else {
		result = step.series(cosineTerms)
	}
	if quarters&2 != 0 {
		return result.neg()
	}
	return result
}

// odd extends a function of slope 1 at 0 from positive numbers to all, with NaN beyond the limit.
func odd(x, limit float64, positive func(float64) float64) float64 {
	switch size := math.Abs(x); {
	case !(size <= limit):
		return math.NaN()
	case size < tiny:
		return x
	case x < 0:
		return -positive(size)
	}
	return positive(x)
}

// Sin is C's sin.
func Sin(x float64) float64 {
	return odd(x, math.MaxFloat64, func(x float64) float64 { return sine(quarterTurns(x)).hi })
}

// Cos is C's cos.
func Cos(x float64) float64 {
	if x = math.Abs(x); !(x <= math.MaxFloat64) {
		return math.NaN()
	}
	quarters, rest := quarterTurns(x)
	return sine(quarters+1, rest).hi
}

// Tan is C's tan.
func Tan(x float64) float64 {
	return odd(x, math.MaxFloat64, func(x float64) float64 {
		quarters, rest := quarterTurns(x)
		return sine(quarters, rest).div(sine(quarters+1, rest)).hi
	})
}

const slopeSteps = 16

// stepAngles holds the arc tangents of 0, 1/16, ... 1.
var stepAngles = func() (angles [slopeSteps + 1]wide) {
	for i := range slopeSteps {
		angles[i+1] = angles[i].add(angleFromStep(i, wide{hi: float64(i + 1)}.scaled(1.0/slopeSteps)))
	}
	return angles
}()

// angleFromStep returns the angle from the slope step/16 to another that is within 1/16 of it.
func angleFromStep(step int, slope wide) wide {
	from := wide{hi: float64(step)}.scaled(1.0 / slopeSteps)
	t := slope.sub(from).div(slope.mul(from).add(one))
	return t.mul(t).neg().series(oddInverses[:11]).mul(t)
}

// angle returns the direction of a point with y >= 0, other than the origin.
func angle(y, x wide) wide {
	switch {
	case x.hi < 0:
		return halfPi.scaled(2).sub(angle(y, x.neg()))
	case y.hi > x.hi:
		return halfPi.sub(angle(x, y))
	}
	slope := y.div(x)
	step := int(math.Round(slope.hi * slopeSteps))
	return stepAngles[step].add(angleFromStep(step, slope))
}

// otherLeg returns the square root of 1 - x².
func otherLeg(x float64) wide { return sum(1, -x).mul(sum(1, x)).sqrt() }

// Asin is C's asin.
func Asin(x float64) float64 {
	return odd(x, 1, func(x float64) float64 { return angle(wide{hi: x}, otherLeg(x)).hi })
}

// Acos is C's acos.
func Acos(x float64) float64 {
	if !(math.Abs(x) <= 1) {
		return math.NaN()
	}
	return angle(otherLeg(x), wide{hi: x}).hi
}

// Atan is C's atan.
func Atan(x float64) float64 { return Atan2(x, 1) }

// Atan2 is C's atan2.
func Atan2(y, x float64) float64 {
	height, width := math.Abs(y), math.Abs(x)
	if !isPositiveFinite(height) || !isPositiveFinite(width) {
		return math.Atan2(y, x) // a constant
	}
	if x > 0 && height/width < 0x1p-60 {
		return y / x
	}
	_, twos := math.Frexp(max(height, width)) // scaling keeps the low halves from underflowing
	return math.Copysign(angle(wide{hi: math.Ldexp(height, -twos)}, wide{hi: math.Ldexp(x, -twos)}).hi, y)
}

// exponentials returns e^x and e^-x for x >= 0, both divided by 2^twos.
func exponentials(x float64) (rising, falling wide, twos int) {
	rising, twos = wide{hi: x}.expParts()
	return rising, one.div(rising).scaled(math.Ldexp(1, -2*twos)), twos
}

// Sinh is C's sinh.
func Sinh(x float64) float64 {
	return odd(x, math.Inf(1), func(x float64) float64 {
		rising, falling, twos := exponentials(x)
		return rising.sub(falling).round(twos - 1)
	})
}

// Cosh is C's cosh.
func Cosh(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	rising, falling, twos := exponentials(math.Abs(x))
	return rising.add(falling).round(twos - 1)
}

// Tanh is C's tanh.
func Tanh(x float64) float64 {
	return odd(x, math.Inf(1), func(x float64) float64 {
		rising, falling, _ := exponentials(x)
		return rising.sub(falling).div(rising.add(falling)).hi
	})
}
