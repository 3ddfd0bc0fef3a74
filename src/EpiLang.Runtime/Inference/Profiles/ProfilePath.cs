using EpiLang.Runtime.Inference.Optimisation;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Profiles;

/// <summary>The points of a profile that are known to lie inside the interval, and where they lead.</summary>
/// <param name="direction">The coordinate that is moved, and which way.</param>
/// <param name="start">The point from which distances are measured.</param>
/// <param name="slope">A first estimate of how fast each coordinate's optimum moves with the profiled one.</param>
internal sealed class ProfilePath(ProfileDirection direction, double[] start, double[] slope)
{
    /// <summary>To get round impossible points, another coordinate is moved by these multiples of the step.</summary>
    private static readonly double[] Sidesteps = [-3, 3, -100, 100];

    private readonly List<double[]> visited = [start];

    public ProfileDirection Direction => direction;

    public IReadOnlyList<double[]> Visited => visited;

    /// <summary>The distance of the last point.</summary>
    public double Length { get; private set; }

    public double CoordinateAt(double distance) => visited[0][direction.Index] + direction.Sign * distance;

    /// <summary>The other coordinates follow their path or stay where they were, whichever fits better.</summary>
    public Guess Predict(Objective objective, double distance)
    {
        double[] staying = Points.With(visited[^1], direction.Index, CoordinateAt(distance));
        double[] following = Points.Add(visited[^1], StepTo(distance), slope);
        following[direction.Index] = CoordinateAt(distance);

        var guess = Guess.Better(Guess.At(objective, following), Guess.At(objective, staying));
        for (int k = 0; k < staying.Length && !guess.IsPossible; k++)
        {
            if (k == direction.Index)
                continue;

            foreach (double multiple in Sidesteps)
                guess = Guess.Better(guess, Guess.At(objective, Points.Move(staying, k, multiple * StepTo(distance))));
        }
        return guess;
    }

    public void Extend(double[] point, double distance)
    {
        slope = Points.Divide(Points.Subtract(point, visited[^1]), StepTo(distance));
        visited.Add(point);
        Length = distance;
    }

    private double StepTo(double distance) => direction.Sign * (distance - Length);
}
