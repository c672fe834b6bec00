module github.com/ramify/ramify

go 1.24

require (
	github.com/gofrs/flock v0.12.1
	github.com/moby/sys/atomicwriter v0.1.0
	github.com/samber/lo v1.53.0
	github.com/stretchr/testify v1.12.1
	golang.org/x/sys v0.22.0
	golang.org/x/term v0.22.0
	golang.org/x/text v0.22.0
	pgregory.net/rapid v1.3.0
)

require (
	github.com/moby/sys/sequential v0.6.0 // indirect
	go.yaml.in/yaml/v3 v3.0.5 // indirect
)
