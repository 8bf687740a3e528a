package endtoend

import "testing"

// BenchmarkScore times score on the large answer key, as a whole process.
func BenchmarkScore(b *testing.B) {
	const dir = "../../../tm/testdata/keys/large/"
	for b.Loop() {
		if err := program("score", "-truth", dir+"truth.csv", "-estimate", dir+"estimate.csv", "-gamma", "5").Run(); err != nil {
			b.Fatal(err)
		}
	}
}
