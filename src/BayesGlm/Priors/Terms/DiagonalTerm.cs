namespace BayesGlm.Priors.Terms;

/// <summary>
/// A normal density in working columns that were chosen to make it diagonal. It concerns those columns alone, so it
/// serves a sampler and never a climb.
/// </summary>
/// <param name="precisions">Each working coefficient's precision.</param>
/// <param name="pulls">Each one's mean times that.</param>
internal sealed class DiagonalTerm(double[] precisions, double[] pulls) : PriorTerm
{
    public override Action<Evaluation> Bind(TermContext context)
    {
        double[] held = new double[precisions.Length];
        return at =>
        {
            Span<double> point = at.Point.AsSpan(0, held.Length), gradient = at.Gradient.AsSpan(0, held.Length);
            TensorPrimitives.Multiply(precisions, point, held);
            at.Value += context.Weight * (Vectors.Dot(pulls, point) - (Vectors.Dot(held, point) / 2));
            Vectors.AddScaled(gradient, context.Weight, pulls);
            Vectors.AddScaled(gradient, -context.Weight, held);
            for (int j = 0; j < held.Length && at.HasCurvature; j++)
            {
                at.Curvature[j, j] += context.Weight * precisions[j];
            }
        };
    }
}
