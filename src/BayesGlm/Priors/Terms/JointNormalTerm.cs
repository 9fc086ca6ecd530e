namespace BayesGlm.Priors.Terms;

/// <summary>
/// A normal density whose functions each hold many coefficients. Its curvature is constant and costs the cube of
/// their number, so it is summed once and not at every step.
/// </summary>
internal sealed class JointNormalTerm(PenaltyRow[] stated) : NormalTerm(stated)
{
    public override Action<Evaluation> Bind(TermContext context)
    {
        Entry[][] functions = FunctionsOf(context);
        Action<Evaluation> addSlopes = Bind(functions, context.Weight, addsCurvature: false);
        double[][]? curvature = null;
        return at =>
        {
            addSlopes(at);
            for (int i = 0; at.HasCurvature && i < context.Parameters.Size; i++)
            {
                double[] row = (curvature ??= LowerTriangle(functions, context.Parameters.Size))[i];
                for (int j = 0; j <= i; j++)
                {
                    if (row[j] != 0)
                    {
                        at.Curvature[i, j] += context.Weight * row[j];
                    }
                }
            }
        };
    }

    protected override LinearTerm With(PenaltyRow[] rows) => new JointNormalTerm(rows);

    private static double[][] LowerTriangle(Entry[][] functions, int size)
    {
        double[][] sum = [.. Enumerable.Range(1, size).Select(length => new double[length])];
        foreach (Entry[] function in functions)
        {
            double[] dense = Entry.ToDense(function, size);
            foreach (Entry entry in function)
            {
                Range reach = function[0].Index..(entry.Index + 1);
                Vectors.AddScaled(sum[entry.Index].AsSpan(reach), entry.Value, dense.AsSpan(reach));
            }
        }

        return sum;
    }
}
