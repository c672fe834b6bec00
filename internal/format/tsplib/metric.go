package tsplib

import "math"

// A point in the plane has a z of 0.
type point struct{ x, y, z float64 }

// A metric returns a whole number. Products that feed a sum are converted to
// float64, which stops some processors fusing the two and rounding differently.
type metric func(a, b point) float64

var metrics = map[string]metric{
	"EUC_2D":  euclidean,
	"EUC_3D":  euclidean,
	"CEIL_2D": func(a, b point) float64 { return math.Ceil(math.Sqrt(squared(a, b))) },
	"ATT":     func(a, b point) float64 { return math.Ceil(math.Sqrt(squared(a, b) / 10)) },
	"MAN_2D":  manhattan,
	"MAN_3D":  manhattan,
	"MAX_2D":  maximum,
	"MAX_3D":  maximum,
	"GEO":     geographical,
}

func euclidean(a, b point) float64 { return nearest(math.Sqrt(squared(a, b))) }

func manhattan(a, b point) float64 {
	return nearest(math.Abs(a.x-b.x) + math.Abs(a.y-b.y) + math.Abs(a.z-b.z))
}

func maximum(a, b point) float64 {
	return nearest(max(math.Abs(a.x-b.x), math.Abs(a.y-b.y), math.Abs(a.z-b.z)))
}

func nearest(x float64) float64 { return math.Floor(x + 0.5) }

func squared(a, b point) float64 {
	dx, dy, dz := a.x-b.x, a.y-b.y, a.z-b.z
	return float64(dx*dx) + float64(dy*dy) + float64(dz*dz)
}

// geographical returns kilometres between latitudes x and longitudes y.
func geographical(a, b point) float64 {
	const earthRadius = 6378.388
	latitudeA, latitudeB := radians(a.x), radians(b.x)
	q1 := math.Cos(radians(a.y) - radians(b.y))
	q2, q3 := math.Cos(latitudeA-latitudeB), math.Cos(latitudeA+latitudeB)
	cosine := (float64((1+q1)*q2) - float64((1-q1)*q3)) / 2
	return math.Floor(float64(earthRadius*math.Acos(max(-1, min(cosine, 1)))) + 1)
}

// radians converts DDD.MM, degrees and minutes. The specification's listing
// rounds the degrees, but its check sums and the published optima truncate them.
func radians(x float64) float64 {
	const pi = 3.141592 // as specified
	degrees := math.Trunc(x)
	return pi * (degrees + 5*(x-degrees)/3) / 180
}
