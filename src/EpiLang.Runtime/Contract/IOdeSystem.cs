namespace EpiLang.Runtime.Contract;

/// <summary>The equations y' = f(t, y) with the Jacobian J, as a kernel over arrays calls them.</summary>
internal interface IOdeSystem
{
    /// <summary>Computes f(t, y).</summary>
    void Derivatives(double t, double[] y, double[] result);

    /// <summary>Computes the partial derivative of f with respect to time.</summary>
    void TimeDerivatives(double t, double[] y, double[] result);

    /// <summary>Sets the matrix of <see cref="Solve"/> to I - scale * J(t, y).</summary>
    void Linearise(double t, double[] y, double scale);

    /// <summary>Replaces the vector b by the solution x of (I - scale * J) x = b.</summary>
    void Solve(double[] vector);
}
