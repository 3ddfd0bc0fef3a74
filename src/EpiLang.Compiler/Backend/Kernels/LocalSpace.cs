using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>A small model over any lanes: each element of a vector is a variable, and the model's expressions are written in place.</summary>
internal sealed class LocalSpace(KernelModel model, LaneShape shape) : StateSpace(shape)
{
    private const int MostConstantsHeld = 48;

    private readonly Dictionary<Expr, LaneValue> constants = [];
    private LaneValue?[][] factors = [];

    public KernelModel Model => model;

    private int Size => model.IsCompartment.Length;

    public void LoadConstants()
    {
        var array = Code.Let(Expression.Property(Data, nameof(StepData.Constants)));
        // One bounds check here spares all the others.
        if (model.ConstantSlots.Count > 0)
            Code.Let(LaneValue.Element(array, Expression.Constant(model.ConstantSlots.Count * Shape.Count - 1), 0));
        for (int k = 0; k < model.ConstantSlots.Count; k++)
        {
            // More than the registers hold are read in place, rather than copied to the stack at each entry.
            var value = LaneValue.Load(array, Expression.Constant(k * Shape.Count), Shape);
            constants[model.ConstantSlots[k]] =
                model.ConstantSlots.Count * Shape.Vectors > MostConstantsHeld ? value : Code.Let(value);
        }
    }

    public override StateVector NewVector() => new() { Elements = Declare(Size) };

    public override StateVector Open(string property, bool read = true)
    {
        var vector = NewVector();
        for (int i = 0; read && i < Size; i++)
            Code.Set(
                vector.Elements[i],
                LaneValue.Load(Expression.Property(Data, property), Expression.Constant(i * Shape.Count), Shape)
            );
        return vector;
    }

    public override void Save(StateVector vector, string property)
    {
        for (int i = 0; i < Size; i++)
            Code.Store(Expression.Property(Data, property), Expression.Constant(i * Shape.Count), vector.Elements[i]);
    }

    public override void Each(Action<IElement> write)
    {
        for (int i = 0; i < Size; i++)
            Code.Scope(() => write(new Element(this, i)));
    }

    public override LaneValue Largest(Func<IElement, LaneValue> value) => Variable(Reduce(value, LaneValue.Max, 0));

    public override LaneValue Every(Func<IElement, LaneValue> holds) =>
        Reduce(holds, (a, b) => a & b, LaneValue.Truth(true));

    public override void Derivatives(LaneValue t, StateVector y, StateVector result) =>
        Evaluate(model.Derivatives, t, y, result.Elements);

    public override void TimeDerivatives(LaneValue t, StateVector y, StateVector result) =>
        Evaluate(model.TimeDerivatives, t, y, result.Elements);

    /// <summary>
    /// LU of the non-zero entries only, without pivoting, which lanes could not share. Flows make the matrix nearly
    /// diagonally dominant by columns; where that is not enough, the step fails and the pivoting solver takes over.
    /// </summary>
    public override void Linearise(LaneValue t, StateVector y, LaneValue scale)
    {
        Expr[] entries = Array.FindAll(model.Jacobian, entry => !entry.IsZero);
        var values = new Queue<LaneValue>(Evaluate(entries, t, y));
        var (a, negative) = (factors = new LaneValue?[Size][], Code.Let(-scale));
        for (int i = 0; i < Size; i++)
        {
            a[i] = new LaneValue?[Size];
            for (int j = 0; j < Size; j++)
            {
                if (model.Jacobian[i * Size + j].IsZero)
                    continue;
                var entry = a[i][j] = values.Dequeue();
                Code.Set(entry, i == j ? LaneValue.FusedMultiplyAdd(negative, entry, 1) : negative * entry);
            }
        }
        // A missing diagonal entry is a 1; one that is present is replaced by its reciprocal.
        for (int k = 0; k < Size; k++)
        {
            if (a[k][k] is { } pivot)
                Code.Set(pivot, 1 / pivot);
            for (int i = k + 1; i < Size; i++)
            {
                if (a[i][k] is not { } multiplier)
                    continue;
                if (a[k][k] is { } reciprocal)
                    Code.Set(multiplier, multiplier * reciprocal);
                for (int j = k + 1; j < Size; j++)
                {
                    if (a[k][j] is not { } above)
                        continue;
                    if (a[i][j] is { } entry)
                        Code.Set(entry, LaneValue.FusedMultiplyAdd(-multiplier, above, entry));
                    else
                        a[i][j] = Code.Let(LaneValue.FusedMultiplyAdd(-multiplier, above, i == j ? 1 : 0));
                }
            }
        }
    }

    public override void Solve(StateVector vector)
    {
        var x = vector.Elements;
        void Eliminate(int i, int j)
        {
            if (factors[i][j] is { } entry)
                Code.Set(x[i], LaneValue.FusedMultiplyAdd(-entry, x[j], x[i]));
        }
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < i; j++)
                Eliminate(i, j);
        }
        for (int i = Size - 1; i >= 0; i--)
        {
            for (int j = Size - 1; j > i; j--)
                Eliminate(i, j);
            if (factors[i][i] is { } reciprocal)
                Code.Set(x[i], x[i] * reciprocal);
        }
    }

    public override LaneValue? NearSwitch(params (LaneValue Time, StateVector State)[] points)
    {
        if (model.Mismatches.Length == 0)
            return null;
        var near = Variable(LaneValue.Truth(false));
        Code.Scope(() =>
        {
            foreach (var mismatch in Evaluate(model.Mismatches, points[^1].Time, points[^1].State))
                Code.Set(near, near | mismatch > 0);
            LaneValue[][] margins =
            [
                .. points
                    .Where(_ => points.Length > 1)
                    .Select(point => Evaluate(model.Margins, point.Time, point.State)),
            ];
            for (int k = 0; margins.Length > 0 && k < model.Margins.Length; k++)
            {
                // A margin that is small beside its own movement may have dipped below 0 and come back.
                var movement = margins
                    .Zip(margins.Skip(1), (before, after) => LaneValue.Abs(after[k] - before[k]))
                    .Aggregate((a, b) => a + b);
                Code.Set(near, near | margins[^1][k] < 3 * movement);
            }
        });
        return near;
    }

    public LaneValue[] Evaluate(Expr[] expressions, LaneValue t, StateVector y, LaneValue[]? into = null)
    {
        into ??= Declare(expressions.Length);
        Code.Scope(() =>
        {
            var emitter = new ExprEmitter(Code, expressions, throughLets: true, e => e.Symbol == Symbol.Time ? t
                : e.IsStateRef ? y.Elements[Array.IndexOf(model.System.States, e)]
                : constants[e]);
            for (int i = 0; i < expressions.Length; i++)
                Code.Set(into[i], emitter.Of(expressions[i]));
        });
        return into;
    }

    private LaneValue[] Declare(int count)
    {
        var variables = new LaneValue[count];
        for (int i = 0; i < count; i++)
            variables[i] = Code.Declare(Shape);
        return variables;
    }

    // As a tree, whose depth is the logarithm of the size.
    private LaneValue Reduce(
        Func<IElement, LaneValue> value,
        Func<LaneValue, LaneValue, LaneValue> combine,
        LaneValue ifEmpty
    )
    {
        LaneValue Over(int first, int count) =>
            count == 1
                ? value(new Element(this, first))
                : combine(Over(first, count / 2), Over(first + count / 2, count - count / 2));
        return Size == 0 ? Variable(ifEmpty) : Over(0, Size);
    }

    private sealed class Element(LocalSpace space, int index) : IElement
    {
        public LaneValue this[StateVector vector]
        {
            get => vector.Elements[index];
            set => space.Code.Set(vector.Elements[index], value);
        }

        public LaneValue Magnitude(LaneValue value) => space.Model.IsCompartment[index] ? value : LaneValue.Abs(value);
    }
}
