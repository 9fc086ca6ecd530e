using BayesGlm.Design;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Priors;

namespace BayesGlm.Fitting;

/// <summary>A normal prior's log density in working coefficients, times the dispersion.</summary>
internal sealed class Penalty(PenaltyRow[] rows, Basis basis, int predictors, double dispersion)
{
    public PenaltyRow[] Rows { get; } = Array.ConvertAll(rows, row =>
        row with { Coefficients = Basis.Sparse(basis.ToWorking(Entry.ToDense(row.Coefficients, predictors * basis.UserColumns), predictors)) });

    /// <summary>How far the log density itself is below its peak.</summary>
    public double Misfit(double[] point) => Rows.Sum(row => Math.Pow(Entry.Dot(row.Coefficients, point) - row.Target, 2)) / 2;

    public void AddTo(Evaluation at)
    {
        foreach ((Entry[] entries, double target) in Rows)
        {
            double miss = Entry.Dot(entries, at.Point) - target, pull = dispersion * miss;
            at.Value -= pull * miss / 2;
            at.Magnitude += Math.Abs(pull) * (Math.Abs(miss) + Math.Abs(target));
            foreach (Entry entry in entries)
            {
                at.Gradient[entry.Index] -= pull * entry.Value;
                for (int k = 0; k < entries.Length && at.Kind != Derivatives.Gradient; k++)
                {
                    at.Matrix[(entry.Index * at.Point.Length) + entries[k].Index] += dispersion * entry.Value * entries[k].Value;
                }
            }
        }
    }
}
