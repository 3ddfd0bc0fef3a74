using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>
/// Presents the derived equations and matrices as documents, for a reader. Lets keep their names, and families keep
/// their indices.
/// </summary>
internal sealed class SystemDocument(CheckedModel model)
{
    private readonly List<Equation> equations = EquationAssembler.Assemble(model);

    private Expr[] RightSides => [.. equations.Select(equation => equation.Value)];

    /// <summary>The formula that prints an expression.</summary>
    public static Formula FormulaOf(Expr expression) => notation => notation.Print(expression);

    public List<DocumentPart> Equations()
    {
        var lines = new List<EquationLine>();
        foreach (var equation in equations)
        {
            var element = equation.State.At(equation.Indices);
            lines.Add(new EquationLine(notation => notation.Derivative(element), DatedFormulaOf(equation.Value)));
        }
        return [new Equations(lines), .. DefineLetsOf(RightSides)];
    }

    public List<DocumentPart> Jacobian()
    {
        if (model.IsStratified)
            return IndexedJacobian();

        return ScalarMatrix("J", MatrixEntry.OfJacobian, (row, column) => PartialDerivative(Primed(row), column));
    }

    /// <summary>For a stratified model, this gives the formula for the matrix and then the Jacobian.</summary>
    /// <param name="dt">The step. If it is null, the step is shown as a symbol.</param>
    public List<DocumentPart> NewtonMatrix(double? dt)
    {
        var step = dt is { } value ? Rational.From(value) : NewStepSymbol();
        var introduction = new Paragraph(
            $"Implicit Euler's matrix is M = I - {TextNotation.Format(step)}*J, for the identity I and the Jacobian J."
        );
        if (model.IsStratified)
            return [introduction, .. IndexedJacobian()];

        return [introduction, .. ScalarMatrix("M", MatrixEntry.OfNewtonMatrix(step), NameEntry)];

        static Formula NameEntry(Expr row, Expr column) =>
            notation => notation.Name("M", [notation.Print(row), notation.Print(column)]);
    }

    /// <summary>The step takes the first of the names h, dt, h_2, h_3 and so on that the model does not use.</summary>
    private Expr NewStepSymbol()
    {
        var declared = model.Parameters.Concat(model.States).Concat(model.Lets);
        var takenNames = declared.Select(symbol => symbol.Name).ToHashSet();

        string name = takenNames.Contains("h") ? "dt" : "h";
        for (int n = 2; takenNames.Contains(name); n++)
            name = $"h_{n}";
        return new Symbol(name, SymbolKind.Placeholder).Value;
    }

    /// <summary>A matrix with a row and a column for each state, for a model without strata.</summary>
    /// <param name="name">The matrix's symbol.</param>
    /// <param name="entryOf">Makes an entry from a partial derivative.</param>
    /// <param name="nameEntry">Names an entry by the states of its row and its column.</param>
    private List<DocumentPart> ScalarMatrix(string name, MatrixEntry.Rule entryOf, Func<Expr, Expr, Formula> nameEntry)
    {
        Expr[] states = [.. model.States.Select(state => state.Value)];
        var slopes = UnrolledSystem.Jacobian(RightSides, states);

        var entries = new Expr[states.Length][];
        for (int row = 0; row < entries.Length; row++)
            entries[row] = [.. slopes[row].Select((slope, column) => entryOf(slope, isOnDiagonal: row == column))];

        var matrix = new Matrix(
            name,
            Labels: [.. model.States.Select(state => state.Name)],
            Cells: Array.ConvertAll(entries, ToCells),
            CellName: (row, column) => nameEntry(states[row], states[column])
        );
        return [matrix, .. DefineLetsOf(entries.SelectMany(row => row))];
    }

    private Formula?[] ToCells(Expr[] entries) =>
        Array.ConvertAll(entries, entry => entry.IsZero ? null : DatedFormulaOf(entry));

    /// <summary>A line for each partial derivative of an equation or a let, in terms of the indices.</summary>
    private List<DocumentPart> IndexedJacobian()
    {
        var lines = new List<EquationLine>();
        foreach (var equation in equations)
            lines.AddRange(PartialDerivativesOf(Primed(equation.State.At(equation.Indices)), equation.Value));

        var letsOfState = LetsReadBy(RightSides).FindAll(let => let.Element.DependsOn(Depends.State));
        foreach (var let in letsOfState)
            lines.AddRange(PartialDerivativesOf(FormulaOf(let.Element), let.Body));

        string note = "Each line holds for all values of its indices, and lines add up where they name the same entry.";
        if (letsOfState.Count > 0)
            note += " Lets are kept apart; the chain rule joins them.";
        return [new Paragraph(note), new Equations(lines)];
    }

    private IEnumerable<EquationLine> PartialDerivativesOf(Formula name, Expr body)
    {
        var variables = Dependence.VariablesIn(body, through: Depends.State);
        foreach (var variable in variables.OrderBy(variable => variable.Symbol.Serial))
        {
            var slope = ReadableForm.Of(Derivative.Partial(body, variable));
            if (!slope.IsZero)
                yield return new EquationLine(PartialDerivative(name, variable), DatedFormulaOf(slope));
        }
    }

    /// <summary>The word "where" and the definitions of the lets that the expressions read, if they read any.</summary>
    private List<DocumentPart> DefineLetsOf(IEnumerable<Expr> expressions)
    {
        var lets = LetsReadBy(expressions);
        if (lets.Count == 0)
            return [];

        var lines = lets.ConvertAll(let => new EquationLine(
            FormulaOf(let.Element),
            DatedFormulaOf(ReadableForm.Of(let.Body))
        ));
        return [new Paragraph("where"), new Equations(lines)];
    }

    private static List<LetEquation> LetsReadBy(IEnumerable<Expr> expressions)
    {
        var lets = new List<LetEquation>();
        foreach (var symbol in Expr.SymbolsRead(expressions))
        {
            if (symbol.Definition is { } definition)
                lets.Add(new LetEquation(symbol.At(definition.Indices), definition.Body));
        }
        return lets;
    }

    private Formula DatedFormulaOf(Expr expression) =>
        notation => notation.WithDatesFrom(model.Settings.Origin).Print(expression);

    private static Formula PartialDerivative(Formula of, Expr by) =>
        notation => notation.PartialDerivative(of(notation), notation.Print(by));

    /// <summary>A state's rate of change, written with a prime in every notation.</summary>
    private static Formula Primed(Expr state) =>
        notation => notation.Name(state.Symbol.Name + "'", notation.Subscripts(state));

    /// <summary>The two sides of a let's definition, such as N[a] and S[a] + I[a].</summary>
    private sealed record LetEquation(Expr Element, Expr Body);
}
