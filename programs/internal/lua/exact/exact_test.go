package exact

import "testing"

func BenchmarkMath(b *testing.B) {
	for name, fn := range map[string]func(float64) float64{
		"sin": Sin, "cos": Cos, "tan": Tan, "asin": Asin, "acos": Acos, "atan": Atan, "sinh": Sinh, "cosh": Cosh,
		"tanh": Tanh, "exp": Exp, "log": Log, "pow": func(x float64) float64 { return Pow(x, 1.7) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				fn(0.9)
			}
		})
	}
}
