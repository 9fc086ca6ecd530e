using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>The normal approximation to a density around one of its modes.</summary>
/// <param name="Centre">A position in the bulk.</param>
/// <param name="Root">A root of the covariance, with a column for each coordinate that moves.</param>
/// <param name="LogHeight">The log density at the centre.</param>
internal sealed record Peak(double[] Centre, Matrix<double> Root, double LogHeight)
{
    /// <summary>
    /// The degrees of freedom of the t distribution that stands for the peak, whose tails then cover the density's.
    /// </summary>
    private const double TailWeight = 7;

    /// <summary>The log of the other coordinates' spread rises by this much per unit of the last coordinate.</summary>
    public double Stretch { get; init; }

    public double LogVolume => Square.LU().U.Diagonal().Sum(pivot => Math.Log(Math.Abs(pivot)));

    /// <summary>Laplace's approximation, but for a factor that all peaks share.</summary>
    public double LogMass => LogHeight + LogVolume;

    private int[] Moving =>
        field ??= [.. Enumerable.Range(0, Centre.Length).Where(j => Root.Row(j).AbsoluteMaximum() > 0)];

    private Matrix<double> Square => Matrix<double>.Build.DenseOfRowVectors(Moving.Select(Root.Row));

    /// <summary>The rows that turn a departure from the centre into standard coordinates.</summary>
    private double[][] Whitening => field ??= [.. Square.Inverse().EnumerateRows().Select(row =>
        Design.Entry.ToDense([.. Moving.Select((j, k) => new Design.Entry(j, row[k]))], Centre.Length))];

    /// <summary>The log of a t density with the peak's height and spread, and its gradient.</summary>
    public double LogApproximation(ReadOnlySpan<double> position, Span<double> gradient)
    {
        Span<double> departure = Centre.Length <= 256 ? stackalloc double[Centre.Length] : new double[Centre.Length];
        position.CopyTo(departure);
        Vectors.AddScaled(departure, -1, Centre);
        gradient.Clear();
        double squares = 0, power = (TailWeight + Whitening.Length) / 2;
        foreach (double[] row in Whitening)
        {
            double standard = Vectors.Dot(row, departure);
            squares += standard * standard;
            Vectors.AddScaled(gradient, standard, row);
        }

        Vectors.Scale(gradient, -2 * power / (TailWeight + squares));
        return LogHeight - (power * Special.Log1p(squares / TailWeight));
    }
}
