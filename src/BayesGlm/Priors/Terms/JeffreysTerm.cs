namespace BayesGlm.Priors.Terms;

/// <summary>
/// Half the log-determinant of the rows' information. The value and gradient are exact, and take a second pass. It adds
/// no curvature, for its own fades beside the information as the data grow.
/// </summary>
internal sealed class JeffreysTerm : PriorTerm
{
    public override bool IsConcave => false;

    public override bool HasCurvature => false;

    public override bool ReadsRows => true;

    /// <summary>
    /// It measures distance between means, in which a level stretch of the likelihood has a finite length.
    /// </summary>
    public override bool RulesOutInfinity => true;

    public override bool IsUnboundedAtBoundary => true;

    public override Action<Evaluation> Bind(TermContext context) => new LogDeterminant(context).AddTo;

    private sealed class LogDeterminant
    {
        private readonly TermContext context;
        private readonly WorkingDesign design;
        private readonly int predictors;
        private readonly RowSum? ownRows;
        private readonly Evaluation? own;
        private readonly SumLayout layout;
        private readonly SlopePass slopePass;
        private readonly double[] slope;

        /// <summary>The inverse of the information, as a table for each pair of predictors.</summary>
        private readonly double[][] tables;
        private IFactor? information;

        public LogDeterminant(TermContext context)
        {
            this.context = context;
            design = context.Rows.Shape.Design;
            predictors = context.Density.Predictors;
            ownRows = context.FindsInformation ? null : new(context.Rows, context.Density, context.Execution);
            own = ownRows is null ? null : new(ownRows);
            layout = new(context.Rows);
            slope = new double[layout.Size];
            int pairs = predictors * (predictors + 1) / 2;
            tables = [.. Enumerable.Range(0, pairs).Select(_ => new double[design.Layout.TableLength])];
            slopePass = new(new(context.Rows), context.Density, layout, tables, context.Execution)
            {
                ScratchRows = context.Density.ScratchRows,
                Stride = context.Stride,
            };
        }

        public void AddTo(Evaluation at)
        {
            ownRows?.Evaluate(own!.Ask(at.Point.AsSpan(0, slope.Length), Derivatives.Fisher));
            Evaluation ofRows = own ?? at;
            information ??= ofRows.Curvature.NewFactor(context.Execution);
            if (!ofRows.IsValid || !information.TryFactor(ofRows.Curvature))
            {
                at.Value = double.NaN;
                return;
            }

            FillTables(information.Inverse());
            layout.ReadScores(slopePass.At(context.Rows, at.Point), slope);
            Vectors.AddScaled(at.Gradient.AsSpan(0, slope.Length), context.Weight / 2, slope);

            // Without the volume of the working columns, the value is the same in whichever a climb ends.
            double logDeterminant = information.LogDeterminant;
            at.Value += context.Weight * ((logDeterminant / 2) - (predictors * design.LogVolume));
            double conditioning = slope.Length / information.LeastPivotShare;
            at.Magnitude += context.Weight * (Math.Abs(logDeterminant) + conditioning + Vectors.Largest(slope));
        }

        private void FillTables(double[] inverse)
        {
            for (int k = 0, pair = 0; k < predictors; k++)
            {
                for (int l = 0; l <= k; l++)
                {
                    int corner = ((k * slope.Length) + l) * design.Columns;
                    design.Layout.ToTable(inverse.AsSpan(corner), slope.Length, tables[pair++]);
                }
            }
        }
    }

    private sealed class SlopePass(
        PointInSlots point, FamilyDensity density, SumLayout layout, double[][] tables, Execution execution)
        : PortablePass(execution)
    {
        public Span<double> At(IRows rows, ReadOnlySpan<double> coefficients)
        {
            point.MoveTo(coefficients);
            Span<double> sums = Run(rows, layout.Length(Derivatives.Gradient));
            Vectors.Scale(sums, rows.Count / SumLayout.RowsIn(sums));
            return sums;
        }

        public override void AddBlock(Block block, Span<double> sums)
        {
            RowBlock terms = point.Predict(block);
            for (int k = 0, pair = 0; k < density.Predictors; k++)
            {
                for (int l = 0; l <= k; l++)
                {
                    block.Design().QuadraticForms(tables[pair++], terms.Curvature(k, l));
                }
            }

            density.InformationSlope(terms);
            layout.AddScores(block, terms, sums);
            SumLayout.CountRows(terms, sums);
        }
    }
}
