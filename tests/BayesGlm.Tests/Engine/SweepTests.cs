using BayesGlm.Design;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Tests.Engine;

public class SweepTests
{
    [Theory]
    [InlineData(400, 50_000)]
    [InlineData(1500, 50_000)]
    public void Many_dense_columns_leave_work_for_every_thread(int columns, int rows)
    {
        double[] values = new double[rows];
        WorkingColumn[] dense = [.. Enumerable.Range(0, columns).Select(j => new WorkingColumn(j, values))];

        ChunksOfCurvature(new(rows, dense, [], Identity(columns))).Should().BeGreaterThanOrEqualTo(32);
    }

    [Fact]
    public void So_do_two_wide_factors()
    {
        int[] cells = new int[1_000_000];
        FactorTerm Factor(int first, int levels) => new(cells, null, [.. Enumerable.Range(first, levels).Select(Entry[] (j) => [new(j, 1)])]);

        ChunksOfCurvature(new(cells.Length, [], [Factor(0, 500), Factor(500, 300)], Identity(800))).Should().BeGreaterThanOrEqualTo(12);
    }

    [Fact]
    public void Chunks_merge_in_order_however_they_end()
    {
        var rows = new Batch(WorkingDesign.Ones(200_000), null, RowTotals.None);
        double[] Merged(int threads)
        {
            var pass = new Recorder(new(threads, default)) { DelaysFirstBlock = threads > 1 };
            pass.Over(rows, length: 1);
            return [.. pass.Merged];
        }

        double[] alone = Merged(1);

        alone.Should().BeInAscendingOrder().And.HaveCountGreaterThan(30);
        Merged(8).Should().Equal(alone);
    }

    [Fact]
    public void A_pass_that_failed_can_be_run_again()
    {
        var rows = new Batch(WorkingDesign.Ones(200_000), null, RowTotals.None);
        bool fails = true;
        var pass = new BlockPass((block, sums) => sums[0] += fails && block.Start == 0 ? Fail() : block.Count, new(4, default));
        pass.Invoking(each => { each.Over(rows, length: 1); }).Should().ThrowExactly<InvalidOperationException>();

        fails = false;

        pass.Over(rows, length: 1)[0].Should().Be(200_000);

        static double Fail()
        {
            Thread.Sleep(20);
            throw new InvalidOperationException();
        }
    }

    private static Basis Identity(int columns) => new([.. Enumerable.Range(0, columns).Select(Entry[] (j) => [new(j, 1)])], columns);

    private static int ChunksOfCurvature(WorkingDesign design)
    {
        var pass = new Recorder(new(1, default));
        pass.Over(new Batch(design, null, RowTotals.None), design.Layout.TableLength);
        return pass.Merged.Count + 1;
    }

    /// <summary>Notes where each chunk after the first ended, as it is merged.</summary>
    private sealed class Recorder(Execution execution) : Pass(execution)
    {
        public bool DelaysFirstBlock { get; init; }

        public List<double> Merged { get; } = [];

        public void Over(IRows rows, int length) => Run(rows, length);

        public override void AddBlock(Block block, Span<double> sums)
        {
            if (DelaysFirstBlock && block.Start == 0)
            {
                Thread.Sleep(20);
            }

            sums[0] = block.Start;
        }

        public override void Merge(Span<double> sums, ReadOnlySpan<double> later) => Merged.Add(later[0]);
    }
}
