using BayesGlm.Formulas;

namespace BayesGlm.Model;

/// <summary>A column of Z as a combination of one grouping factor's columns.</summary>
internal sealed record DerivedColumn(int Factor, Entry[] Shares)
{
    /// <summary>Its values; null stands for all ones.</summary>
    public double[]? Of(Observations data)
    {
        double[]?[] stated = data.Groups[Factor].Columns;
        if (Shares is [{ Value: 1 } only])
        {
            return stated[only.Index];
        }

        double[] values = new double[data.Rows];
        Vectors.Fill(values, Shares.Where(share => stated[share.Index] is null).Sum(share => share.Value));
        foreach ((int column, double share) in Shares.Where(share => stated[share.Index] is not null))
        {
            Vectors.AddScaled(values, share, stated[column]);
        }

        return values;
    }
}

/// <summary>A grouping factor with the groups of another, and columns of which null stands for all ones.</summary>
internal sealed record DerivedFactor(int Factor, DerivedColumn?[] Columns);

/// <summary>
/// Group terms that are a special case of a model's own, and are made from those. It is plain data, so a source's
/// batches can serve a submodel without being encoded again.
/// </summary>
internal sealed record Regrouping(DerivedFactor[] Factors)
{
    /// <summary>The model with these group terms, which can be fitted but cannot predict.</summary>
    public Likelihood Of(Likelihood likelihood, GroupEncoding[] groups) =>
        (likelihood.Streamed is null ? Apply(likelihood) : likelihood with { Regrouping = this }) with
        {
            Model = likelihood.Model with { Groups = groups },
        };

    /// <summary>Some rows in memory with these columns of Z.</summary>
    public Likelihood Apply(Likelihood rows)
    {
        Observations data = rows.Data;
        GroupFactor Derived(DerivedFactor factor) =>
            data.Groups[factor.Factor] with { Columns = Array.ConvertAll(factor.Columns, each => each?.Of(data)) };
        return rows with { Data = data with { Groups = Array.ConvertAll(Factors, Derived) } };
    }
}

internal sealed record RegroupedSum(Regrouping Regrouping, DataSum Sum) : DataSum
{
    public override BatchContents Reads() => Sum.Reads();

    public override double[] Of(Likelihood rows, Execution execution) => Sum.Of(Regrouping.Apply(rows), execution);

    public override double[] Merge(double[] sums, double[] later) => Sum.Merge(sums, later);
}

internal sealed record RegroupedChange(Regrouping Regrouping, DataChange Change) : DataChange
{
    public override Batch Apply(Batch rows, Likelihood data) => Change.Apply(rows, Regrouping.Apply(data));
}
