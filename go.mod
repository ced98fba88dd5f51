module github.com/dlpsem/dlpsem

go 1.26
