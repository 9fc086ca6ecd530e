using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>The means and the centred sums of squares of some draws and of their gradients.</summary>
/// <param name="dimension">The coordinates.</param>
/// <param name="joint">How many of the last have their products summed too.</param>
internal sealed class DrawMoments(int dimension, int joint)
{
    private readonly Sums draws = new(dimension, joint), gradients = new(dimension, joint);
    private int count;

    public double[] MeanDraw => draws.Means;

    public double[] MeanGradient => gradients.Means;

    public Matrix<double> JointOfDraws => Matrix<double>.Build.DenseOfRowArrays(draws.Products);

    public Matrix<double> JointOfGradients => Matrix<double>.Build.DenseOfRowArrays(gradients.Products);

    public double OfDraws(int coordinate) => draws.Squares[coordinate];

    public double OfGradients(int coordinate) => gradients.Squares[coordinate];

    public void Add(PhasePoint point)
    {
        count++;
        draws.Add(point.Position, count);
        gradients.Add(point.Gradient, count);
    }

    private sealed class Sums(int dimension, int joint)
    {
        private readonly double[] departures = new double[dimension];

        public double[] Means { get; } = new double[dimension];

        public double[] Squares { get; } = new double[dimension];

        public double[][] Products { get; } = [.. Enumerable.Range(0, joint).Select(_ => new double[joint])];

        /// <summary>Welford's update.</summary>
        public void Add(double[] values, int count)
        {
            double share = 1 - (1.0 / count);
            TensorPrimitives.Subtract(values, Means, departures);
            Vectors.AddScaled(Means, 1.0 / count, departures);
            for (int i = 0; i < joint; i++)
            {
                Vectors.AddScaled(Products[i], share * departures[^(joint - i)], departures.AsSpan(^joint));
            }

            TensorPrimitives.Multiply(departures, departures, departures);
            Vectors.AddScaled(Squares, share, departures);
        }
    }
}
