module example.com/timeout

go 1.26.0
