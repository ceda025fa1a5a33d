package main

import (
	"fmt"
	"strings"
)

// operationsDir holds package vector, whose operations run equations. Their
// portable twins are in its operations.go and functions.go.
const operationsDir = "../internal/vector/"

// vectorOperation is one of that package's operations, with a formula for each lane.
type vectorOperation struct {
	name     string
	operands int
	formula  func(f *formula, x []value) value
}

func vectorOperations() []vectorOperation {
	binary := func(name string, o operation) vectorOperation {
		return vectorOperation{name, 2, func(f *formula, x []value) value { return f.op(o, x[0], x[1]) }}
	}
	fused := func(name string, first, second operation) vectorOperation {
		return vectorOperation{name, 3, func(f *formula, x []value) value { return f.op(second, f.op(first, x[0], x[1]), x[2]) }}
	}
	choice := func(name string, r relation) vectorOperation {
		return vectorOperation{name, 4, func(f *formula, x []value) value { return f.choose(r, x[0], x[1], x[2], x[3]) }}
	}
	unary := func(name string, of func(*formula, value) value) vectorOperation {
		return vectorOperation{name, 1, func(f *formula, x []value) value { return of(f, x[0]) }}
	}
	return []vectorOperation{
		unary("Copy", func(_ *formula, x value) value { return x }),
		binary("Add", add), binary("Sub", sub), binary("Mul", mul), binary("Div", div), binary("Max", larger), binary("Min", smaller),
		fused("MulAdd", mul, add), fused("MulSub", mul, sub), fused("AddMul", add, mul), fused("SubMul", sub, mul),
		fused("AddAdd", add, add), fused("SubAdd", sub, add), fused("MulMul", mul, mul),
		choice("IfGreater", isGreater), choice("IfAtLeast", isAtLeast), choice("IfEqual", isEqual),
		unary("Abs", (*formula).abs),
		unary("Sqrt", func(f *formula, x value) value { return f.unary(machine.squareRoot, x) }),
		unary("Floor", (*formula).floor),
		unary("Snap", func(f *formula, x value) value {
			return f.choose(isGreater, f.number(0x1p-60), f.abs(x), f.number(0), x)
		}),
		unary("Exp", (*formula).exp), unary("Expm1", (*formula).expm1), unary("Log", (*formula).log), unary("Atan", (*formula).atan),
		unary("Sin", func(f *formula, x value) value { return f.sine(x, 0) }),
		unary("Cos", func(f *formula, x value) value { return f.sine(x, 1) }),
	}
}

const operationParams = "operands *[5]Operand, first int, count int"

// emit writes the loop of an operation. The destination is operand 0. An operand
// is a slice and then two masks: for the bytes before the first element, and for those of a turn.
func (o vectorOperation) emit(b *builder, constants *[]uint32) {
	const operandSize, firstMask, turnMask = 40, 24, 32
	record := func(pointers []scalar, offset int) *formula {
		f := &formula{constants: constants}
		var inputs []value
		for _, p := range pointers {
			inputs = append(inputs, f.record(func(b *builder, dst vector, _ []vector) { b.load(dst, at{p, offset}) }))
		}
		o.formula(f, inputs)
		return f
	}
	vectors := 4 // in a turn; a long formula overlaps with the next turn by itself
	if len(record(make([]scalar, o.operands), 0).steps) > 8 {
		vectors = 1
	}
	operands, count := b.pointer("operands"), b.scalar()
	var pointers, strides []scalar
	for k := range o.operands + 1 {
		p, stride := b.scalar(), b.scalar()
		b.loadArg(p, at{operands, k * operandSize}.String())
		b.loadArg(stride, "first+8(FP)")
		b.mask(stride, at{operands, k*operandSize + firstMask})
		b.offset(p, stride)
		b.loadArg(stride, fmt.Sprint("$", 4*b.width*vectors))
		b.mask(stride, at{operands, k*operandSize + turnMask})
		pointers, strides = append(pointers, p), append(strides, stride)
	}
	if o.operands == 1 {
		b.loadArg(constantTable(b), "$constants<>(SB)")
	}
	b.loadArg(count, "count+16(FP)")
	b.repeat(count, b.width*vectors, func() {
		for v := range vectors {
			b.store(at{pointers[0], 4 * b.width * v}, record(pointers[1:], 4*b.width*v).emit(b))
		}
		for k, p := range pointers {
			b.offset(p, strides[k])
		}
	})
	b.leave()
}

func operationsAssembly(levels ...string) string {
	var out strings.Builder
	var constants []uint32
	out.WriteString(banner + "#include \"textflag.h\"\n")
	for _, o := range vectorOperations() {
		for _, level := range levels {
			fmt.Fprintf(&out, "\n// func op%s%s(%s)\nTEXT ·op%[1]s%[2]s(SB), NOSPLIT, $0-24\n", o.name, level, operationParams)
			o.emit(newBuilder(&out, level, operationParams), &constants)
		}
	}
	out.WriteString("\n")
	for i, bits := range constants {
		fmt.Fprintf(&out, "DATA constants<>+%d(SB)/4, $%#08x\n", 4*i, bits)
	}
	fmt.Fprintf(&out, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", 4*len(constants))
	return out.String()
}

func operationsDispatch(constraint string, levels ...string) string {
	var declarations, cases strings.Builder
	for _, level := range levels {
		fmt.Fprintf(&cases, "if level == %q {\nswitch op {\n", strings.ToLower(level))
		for _, o := range vectorOperations() {
			fmt.Fprintf(&declarations, "\n//go:noescape\nfunc op%s%s(%s)\n", o.name, level, operationParams)
			fmt.Fprintf(&cases, "case %s:\nreturn op%[1]s%s\n", o.name, level)
		}
		cases.WriteString("}\n}\n")
	}
	return formatted(banner + constraint + "package vector\n" + declarations.String() +
		"\n// assemblyFor returns an operation's routine at a level, or nil if there is none.\nfunc assemblyFor(level string, op Op) routine {\n" + cases.String() + "return nil\n}\n")
}
