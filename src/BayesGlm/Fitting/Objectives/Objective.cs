using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Families.Densities;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Objectives;

/// <summary>A sum of row terms and a penalty. Each evaluation is one pass over the design.</summary>
internal sealed class Objective : IObjective
{
    private readonly RowTerms terms;
    private readonly RowSums sums;
    private readonly RowPass pass;
    private readonly RowWork addBlock;
    private readonly int blocks;
    private (Derivatives Kind, bool WantsMisfit) asked;

    public Objective(WorkingDesign design, RowTerms terms, double[]? offset, Execution execution)
    {
        this.terms = terms;
        sums = new(design.Layout, terms);
        pass = new(design, terms, offset, sums.Length(Derivatives.Observed), execution);
        addBlock = AddBlock;
        blocks = design.Blocks;
    }

    public int Size => sums.Size;

    /// <summary>The data alone, without prior rows, which give the deviance and Pearson's statistic.</summary>
    public FamilyTerms? Data { get; init; }

    public Penalty? Penalty { get; init; }

    /// <summary>Above 1, the sum is estimated from one block in so many.</summary>
    public int Stride { get; init; } = 1;

    [MethodImpl(Lanes.Hot)]
    public void Evaluate(Evaluation at)
    {
        asked = (at.Kind, at.WantsMisfit);
        Span<double> total = pass.Run(at.Point, sums.Length(at.Kind), addBlock, Stride);
        if (Stride > 1)
        {
            Vectors.Scale(total, blocks / Math.Ceiling((double)blocks / Stride));
        }

        sums.Read(total, at);
        Penalty?.AddTo(at);
    }

    [MethodImpl(Lanes.Hot)]
    private void AddBlock(DesignBlock x, RowBlock rows, Span<double> total)
    {
        terms.Evaluate(rows, asked.Kind);
        sums.Add(x, rows, asked.Kind, total);
        if (asked.WantsMisfit && Data is not null)
        {
            Data.Misfit(rows);
            RowSums.AddMisfit(rows, total);
        }
    }
}
