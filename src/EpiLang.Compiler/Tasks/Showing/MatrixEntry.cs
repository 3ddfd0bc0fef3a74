using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>
/// Makes the entries of the matrices that can be shown from the partial derivatives, or slopes. Most slopes of a large
/// model are 0, and those take no algebra.
/// </summary>
internal static class MatrixEntry
{
    /// <summary>Gives an entry, in readable form, from the slope at the same row and column.</summary>
    public delegate Expr Rule(Expr slope, bool isOnDiagonal);

    public static Rule OfJacobian => (slope, _) => slope.IsZero ? Expr.Zero : ReadableForm.Of(slope);

    /// <summary>The rule for I - h*J, the matrix of Newton's method in a step of implicit Euler.</summary>
    public static Rule OfNewtonMatrix(Expr h)
    {
        return Entry;

        Expr Entry(Expr slope, bool isOnDiagonal)
        {
            var identity = isOnDiagonal ? Expr.One : Expr.Zero;
            return slope.IsZero ? identity : identity - h * ReadableForm.Of(slope);
        }
    }
}
