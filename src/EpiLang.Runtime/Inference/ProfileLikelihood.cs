namespace EpiLang.Runtime.Inference;

/// <summary>One end of a profile interval. Without a coordinate, the profile never fell far enough before the bound.</summary>
internal sealed record ProfileEnd(double? Coordinate, Optimum? Better);

/// <summary>Follows the best fit as one unknown is moved away, until the log posterior has fallen by half of chi-squared's 95% point.</summary>
internal static class ProfileLikelihood
{
    private const double Z = 1.959963984540054,
        Tolerance = 1e-5;

    public static ProfileEnd End(
        Objective objective,
        FreeParameter unknown,
        int k,
        int side,
        Optimum top,
        double[][] covariance
    )
    {
        // Given coordinate k, the others have this spread, and their centre moves along this line.
        double[][] spread =
        [
            .. covariance.Select(
                (row, i) =>
                    row.Select(
                            (entry, j) =>
                                i == k || j == k ? 0 : entry - covariance[i][k] * covariance[k][j] / covariance[k][k]
                        )
                        .ToArray()
            ),
        ];
        double[] line = Array.ConvertAll(covariance[k], entry => entry / covariance[k][k]);
        double limit = unknown.IsFree
            ? 1e6 * Math.Max(1, Math.Abs(top.Point[k]))
            : FreeParameter.Edge + Math.Max(0, -side * top.Point[k]);
        var (inside, near, far, distance) = (
            top,
            0.0,
            double.PositiveInfinity,
            Math.Min(Z * Math.Sqrt(covariance[k][k]), 1)
        );
        for (int iteration = 0; iteration < 200; iteration++)
        {
            double[] Start(double[] slope) =>
                [
                    .. inside.Point.Select(
                        (u, j) => j == k ? top.Point[k] + side * distance : u + slope[j] * side * (distance - near)
                    ),
                ];
            var found = Bfgs.Maximise(
                objective,
                new[] { Start(line), Start(new double[line.Length]) }.MaxBy(point => objective.Evaluate(point))
                    ?? top.Point,
                spread,
                k
            );
            if (found.Value > top.Value + 1e-3)
                return new(null, found);

            // The root of twice the fall is nearly linear, and its slope is known: the others are at their best.
            double root = Math.Sqrt(2 * Math.Max(top.Value - found.Value, 0)),
                newton = distance + (Z - root) * root / (-side * found.Gradient[k]);
            if (Math.Abs(root - Z) < Tolerance || far - near < 1e-9)
                return new(top.Point[k] + side * distance, null);
            if (root < Z)
            {
                line = [.. found.Point.Zip(inside.Point, (now, before) => (now - before) / (side * (distance - near)))];
                (inside, near) = (found, distance);
                if (near >= limit)
                    break;
            }
            else
            {
                far = distance;
            }
            double boldest = Math.Min(far, near + Math.Max(1, near / 2));
            distance =
                newton > near && newton < boldest ? newton
                : far <= boldest ? (near + far) / 2
                : boldest;
        }
        return new(null, null);
    }
}
