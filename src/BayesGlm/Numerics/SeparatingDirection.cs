namespace BayesGlm.Numerics;

/// <summary>
/// Gordan's alternative: either some direction has a positive product with each of a set of vectors, or a positive
/// combination of a few of them is 0. This finds the point of their convex hull nearest the origin, by the non-negative
/// least squares of Lawson and Hanson (1974). It meets only the vectors that it asks for, so the set may be vast.
/// </summary>
internal sealed class SeparatingDirection(int dimension)
{
    private readonly List<Member> members = [];

    /// <summary>The vector whose product with a unit direction is least, with its number.</summary>
    public delegate (int Number, double[] Vector) Weakest(double[] direction);

    /// <summary>
    /// A unit direction whose products all exceed the tie; or null, with the vectors that no direction can raise.
    /// </summary>
    public (double[]? Direction, int[] Cancelling) Find(double[] guess, Weakest weakest, double tie)
    {
        double[] nearest = guess;
        for (int round = 0; round < 100 + (20 * dimension); round++)
        {
            double[] direction = [.. nearest];
            Vectors.Scale(direction, 1 / Vectors.Norm(direction));
            (int number, double[] vector) = weakest(direction);
            if (Vectors.Dot(vector, direction) > tie)
            {
                return (direction, []);
            }

            if (members.Exists(member => member.Number == number))
            {
                break;
            }

            members.Add(new(number, [.. vector, 1]));
            nearest = Settle();
            if (!(Vectors.Norm(nearest) > tie))
            {
                break;
            }
        }

        // A slight weight may be rounding error. If it is not, its vector will cancel again once the others are gone.
        double greatest = members.Max(member => member.Weight);
        return (null, [.. members.Where(member => member.Weight >= 1e-4 * greatest).Select(member => member.Number)]);
    }

    /// <summary>
    /// Moves the weights towards least squares, dropping each that reaches 0, and returns their combination.
    /// </summary>
    private double[] Settle()
    {
        while (true)
        {
            (double[] weights, double[] residual) = LeastSquares();
            double[] reach = [.. members.Zip(weights, (member, weight) => ShareToZero(member.Weight, weight))];
            double share = Math.Min(1, reach.Min());
            for (int k = 0; k < members.Count; k++)
            {
                members[k].Weight += share * (weights[k] - members[k].Weight);
            }

            if (reach.Min() > 1 || members.Count == 1)
            {
                return [.. residual[..dimension].Select(value => -value)];
            }

            members.RemoveAt(Array.IndexOf(reach, reach.Min()));
        }
    }

    /// <summary>The share of the way to its target at which a weight reaches 0; more than 1 if it never does.</summary>
    private static double ShareToZero(double weight, double target) => (weight, target) switch
    {
        (_, > 0) => 2,
        ( > 0, _) => weight / (weight - target),
        _ => 0,
    };

    /// <summary>
    /// The weights that bring the members nearest to (0, …, 0, 1), by Gram–Schmidt, and what is left over.
    /// </summary>
    private (double[] Weights, double[] Residual) LeastSquares()
    {
        List<double[]> axes = [], triangle = [];
        foreach (Member member in members)
        {
            double[] axis = [.. member.Column];
            double[] above = Vectors.Orthogonalise(axis, axes);
            double length = Vectors.Norm(axis);
            Vectors.Scale(axis, length > 0 ? 1 / length : 0);
            axes.Add(axis);
            triangle.Add([.. above, length]);
        }

        double[] residual = [.. new double[dimension], 1];
        double[] weights = Vectors.Orthogonalise(residual, axes);
        for (int k = weights.Length - 1; k >= 0; k--)
        {
            weights[k] = triangle[k][k] > 0 ? weights[k] / triangle[k][k] : 0;
            Vectors.AddScaled(weights.AsSpan(0, k), -weights[k], triangle[k]);
        }

        return (weights, residual);
    }

    private sealed record Member(int Number, double[] Column)
    {
        public double Weight { get; set; }
    }
}
