package production

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// maxNesting bounds the slices within slices that are converted, so that a cyclic one is an error.
const maxNesting = 10000

var errNesting = errors.New("cannot convert a value that is nested so deeply")

// ToTerm converts a Go value. Integers, floats and *big.Int become numbers, a
// string or a bool an atom, and a slice or an array a list. A term stays as it is.
func ToTerm(value any) (term.Term, error) { return toTerm(value, 0) }

func toTerm(value any, depth int) (term.Term, error) {
	switch value := value.(type) {
	case term.Term:
		return value, nil
	case *big.Int:
		if value != nil {
			return term.Integer(new(big.Int).Set(value)), nil
		}
	}
	switch v := reflect.ValueOf(value); {
	case depth > maxNesting:
		return nil, errNesting
	case v.CanInt():
		return term.Int(v.Int()), nil
	case v.CanUint():
		return term.Integer(new(big.Int).SetUint64(v.Uint())), nil
	case v.CanFloat() && !math.IsNaN(v.Float()) && !math.IsInf(v.Float(), 0):
		return term.Float(v.Float()), nil
	case v.Kind() == reflect.String:
		return term.Atom(v.String()), nil
	case v.Kind() == reflect.Bool:
		return term.Atom(fmt.Sprint(v.Bool())), nil
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		items := make([]term.Term, v.Len())
		for i := range items {
			var err error
			if items[i], err = toTerm(v.Index(i).Interface(), depth+1); err != nil {
				return nil, err
			}
		}
		return term.List(items...), nil
	case v.CanFloat():
		return nil, fmt.Errorf("cannot convert %v to a term", value)
	}
	return nil, fmt.Errorf("cannot convert a value of type %T to a term", value)
}

// FromTerm is the inverse of [ToTerm]: it stores t in the variable that target
// points to. An integer converts to a float, but no number is ever truncated.
func FromTerm(t term.Term, target any) error {
	v := reflect.ValueOf(target)
	if v.Kind() != reflect.Pointer || v.IsNil() || t == nil {
		return fmt.Errorf("FromTerm needs a term and a pointer, and got %T and %T", t, target)
	}
	return fromTerm(t, v.Elem(), 0)
}

func fromTerm(t term.Term, v reflect.Value, depth int) error {
	if depth > maxNesting {
		return errNesting
	}
	if reflect.TypeOf(t).AssignableTo(v.Type()) {
		v.Set(reflect.ValueOf(t))
		return nil
	}
	if v.Kind() == reflect.Slice {
		if items, tail := term.Items(t); tail == term.Nil {
			v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
			for i, item := range items {
				if err := fromTerm(item, v.Index(i), depth+1); err != nil {
					return err
				}
			}
			return nil
		}
	}
	if !setAtomic(t, v) {
		text := syntax.DLP().Write(t, syntax.WriteOptions{Quoted: true, MaxDepth: 6})
		return fmt.Errorf("cannot convert %s to %v", text, v.Type())
	}
	return nil
}

func setAtomic(t term.Term, v reflect.Value) bool {
	switch t := t.(type) {
	case term.Int:
		return setInteger(big.NewInt(int64(t)), v)
	case term.BigInt:
		return setInteger(new(big.Int).Set(t.Int), v)
	case term.Float:
		return setFloat(float64(t), v)
	case term.Atom:
		if v.Kind() == reflect.String {
			v.SetString(string(t))
			return true
		}
		if v.Kind() == reflect.Bool && (t == "true" || t == "false") {
			v.SetBool(t == "true")
			return true
		}
	}
	return false
}

func setInteger(n *big.Int, v reflect.Value) bool {
	switch {
	case v.CanInt() && n.IsInt64() && !v.OverflowInt(n.Int64()):
		v.SetInt(n.Int64())
	case v.CanUint() && n.IsUint64() && !v.OverflowUint(n.Uint64()):
		v.SetUint(n.Uint64())
	case v.Type() == reflect.TypeFor[*big.Int]():
		v.Set(reflect.ValueOf(n))
	case v.Type() == reflect.TypeFor[big.Int]():
		v.Set(reflect.ValueOf(n).Elem())
	default:
		f, _ := n.Float64()
		return setFloat(f, v)
	}
	return true
}

func setFloat(f float64, v reflect.Value) bool {
	fits := v.CanFloat() && !math.IsInf(f, 0) && !v.OverflowFloat(f)
	if fits {
		v.SetFloat(f)
	}
	return fits
}
