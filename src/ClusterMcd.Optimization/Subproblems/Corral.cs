using System.Runtime.CompilerServices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>
/// The working set of Wolfe's algorithm, extended by offsets, constraints and several maxima. It keeps positive weights that
/// minimize the dual ½‖Σ λv‖² − Σ λa, where those of each term's pieces sum to 1 and those of the constraints are free.
/// One piece of a term is its origin, and each other member is an edge from there, which must have no slope at the solution.
/// </summary>
internal sealed class Corral
{
    /// <summary>The edges are sorted again once late arrivals have added this many entries an edge to the factor.</summary>
    private const int EnvelopeGrowth = 24;

    private readonly InnerProduct product;
    private readonly double[] tilt;
    private readonly Deadline deadline;
    private readonly EdgeFactor factor;
    private readonly Member[] origins;
    private readonly double[] originMoves;
    private readonly List<Member> edges = [];
    private double[] moves = [];
    private double[] point = [];
    private long sortedEnvelope;

    /// <param name="product">The inner product.</param>
    /// <param name="tilt">A slope that is added to the model.</param>
    /// <param name="terms">Their number.</param>
    /// <param name="start">Pieces with positive weights, at least one for each term.</param>
    /// <param name="deadline">Once it has passed, the weights stay valid but are no longer made optimal.</param>
    public Corral(InnerProduct product, double[] tilt, int terms, IReadOnlyList<Weighted> start, Deadline deadline)
    {
        this.deadline = deadline;
        this.product = product;
        this.tilt = tilt;
        factor = new(tilt.Length);
        origins = new Member[terms];
        originMoves = new double[terms];
        double[] totals = new double[terms];
        foreach ((Piece piece, double weight) in start.Where(each => each.Piece.Term != Piece.Constraint))
            totals[piece.Term] += weight;
        foreach ((Piece piece, double weight) in start.OrderByDescending(each => each.Weight))
        {
            var member = new Member(piece) { Weight = piece.Term == Piece.Constraint ? weight : weight / totals[piece.Term] };
            if (piece.Term != Piece.Constraint && origins[piece.Term] is null)
                origins[piece.Term] = member;
            else
                edges.Add(member);
        }

        edges.ForEach(Connect);
        Factorize();
    }

    /// <summary>The primal solution over the members.</summary>
    public double[] Step => product.FromEuclidean(point);

    /// <summary>The length of <see cref="Step"/> in the inner product.</summary>
    public double StepLength => Dense.Norm(point);

    /// <summary>A lower bound on the subproblem's value, as of the last <see cref="Settle"/>.</summary>
    public double Bound { get; private set; }

    /// <summary>A copy of the members with their present weights.</summary>
    public Weighted[] Members => [.. origins.Concat(edges).Select(member => new Weighted(member.Piece, member.Weight))];

    public Piece OriginOf(int term) => origins[term].Piece;

    /// <summary>Computes the solution afresh from the weights, and makes it optimal over the members.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle()
    {
        Locate();
        Restore();

        // Long slopes cancel in the solution, and leave an error that they would magnify again. A second step removes it.
        Restore();
        Bound = -Dense.Dot(point, point) / 2;
        foreach (Member member in origins)
            Bound += member.Weight * member.Piece.Offset;
        foreach (Member member in edges)
            Bound += member.Weight * member.Piece.Offset;
    }

    /// <summary>Adds a piece that the solution violates, and restores optimality over the members.</summary>
    public Admission Admit(Piece piece)
    {
        // The two sides of an equality must never both be members, and an ill-conditioned factor might not see that they are one.
        if (piece.Term == Piece.Constraint && edges.Find(member => member.Opposes(piece)) is { } opposite)
            return piece.Offset + opposite.Piece.Offset > 0 ? Admission.Infeasible : Admission.Rounding;

        var newcomer = new Member(piece);
        Connect(newcomer);
        while (factor.TryAppend(newcomer.Edge) is { } combination)
        {
            // Along this ray the solution stays, and the dual improves until some member's weight is used up.
            Span<double> ray = Moves(edges.Count + 1);
            for (int j = 0; j < combination.Length; j++)
                ray[j] = -combination[j];
            ray[^1] = 1;
            edges.Add(newcomer);
            Member? blocking = Advance(ray, double.PositiveInfinity);
            edges.RemoveAt(edges.Count - 1);
            if (blocking is null)
                return Admission.Infeasible;

            bool replacesOrigin = piece.Term != Piece.Constraint && blocking == origins[piece.Term];
            if (!Drop(blocking))
            {
                origins[piece.Term] = newcomer;
                Restore();
                return Admission.Improved;
            }

            if (replacesOrigin)
                Connect(newcomer);
        }

        edges.Add(newcomer);
        Restore();
        if (factor.Envelope > 2 * sortedEnvelope + EnvelopeGrowth * (edges.Count + 20L))
            Factorize();
        return newcomer.Weight > 0 ? Admission.Improved : Admission.Rounding;
    }

    /// <summary>Newton steps toward the minimum over the members' affine hull, dropping those that block the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restore()
    {
        while (!deadline.Passed)
        {
            Span<double> step = Moves(edges.Count);
            for (int j = 0; j < step.Length; j++)
                step[j] = edges[j].Gain + edges[j].Edge.Dot(point);
            factor.Solve(step);
            if (Advance(step, 1) is not { } blocking)
                return;
            Drop(blocking);
        }
    }

    /// <summary>
    /// Changes the edges' weights by up to a multiple of the moves. Returns the member whose weight ran out, if any.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Member? Advance(ReadOnlySpan<double> change, double reach)
    {
        for (int j = 0; j < change.Length; j++)
        {
            if (edges[j].Term != Piece.Constraint)
                originMoves[edges[j].Term] -= change[j];
        }

        Member? blocking = null;
        for (int j = 0; j < change.Length; j++)
        {
            Block(edges[j], change[j]);
            if (edges[j].Term != Piece.Constraint)
                Block(origins[edges[j].Term], originMoves[edges[j].Term]);
        }

        double length = double.IsFinite(reach) ? reach : 0;
        for (int j = 0; j < change.Length; j++)
        {
            Member member = edges[j];
            if (change[j] == 0)
                continue;
            member.Weight = double.MaxNative(0, member.Weight + length * change[j]);
            member.Edge.AddTo(point, -length * change[j]);
            if (member.Term == Piece.Constraint)
                continue;
            origins[member.Term].Weight = double.MaxNative(0, origins[member.Term].Weight + length * originMoves[member.Term]);
            originMoves[member.Term] = 0;
        }

        return blocking;

        void Block(Member member, double move)
        {
            if (!(move < 0 && member.Weight <= reach * -move))
                return;
            blocking = member;
            reach = member.Weight / -move;
        }
    }

    /// <summary>Returns false for an origin whose term has no other member to take its place.</summary>
    private bool Drop(Member member)
    {
        member.Weight = 0;
        if (member.Term == Piece.Constraint || origins[member.Term] != member)
        {
            RemoveEdge(edges.IndexOf(member));
            return true;
        }

        List<Member> family = edges.FindAll(edge => edge.Term == member.Term);
        if (family.MaxBy(edge => edge.Weight) is not { } heir)
            return false;
        origins[member.Term] = heir;
        for (int j = edges.Count - 1; j >= 0; j--)
        {
            if (edges[j].Term == member.Term)
                RemoveEdge(j);
        }

        family.Remove(heir);
        family.ForEach(Connect);
        AppendAll(family);
        return true;
    }

    private void RemoveEdge(int index)
    {
        edges.RemoveAt(index);
        factor.RemoveAt(index);
    }

    private void Connect(Member member)
    {
        Piece? origin = member.Term == Piece.Constraint ? null : origins[member.Term].Piece;
        member.Gain = member.Piece.Offset - (origin?.Offset ?? 0);
        member.Edge = product.ToEuclidean(origin is null ? member.Piece.Slope : member.Piece.Slope.Minus(origin.Slope));
    }

    private void Factorize()
    {
        List<Member> sorted =
        [
            .. edges.OrderBy(member => member.Edge.Last - member.Edge.First > tilt.Length / 2 ? int.MaxValue : member.Edge.First),
        ];
        edges.Clear();
        factor.Clear();
        AppendAll(sorted);
        sortedEnvelope = factor.Envelope;
    }

    /// <summary>A member that depends on the others, or comes too late, hands its weight back to its origin.</summary>
    private void AppendAll(List<Member> members)
    {
        bool dropped = false;
        foreach (Member member in members)
        {
            if (!deadline.Passed && factor.TryAppend(member.Edge) is null)
            {
                edges.Add(member);
                continue;
            }

            if (member.Term != Piece.Constraint)
                origins[member.Term].Weight += member.Weight;
            member.Weight = 0;
            dropped = true;
        }

        if (dropped)
            Locate();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate()
    {
        double[] slope = [.. tilt];
        foreach (Member member in origins)
            member.Piece.Slope.AddTo(slope, member.Weight);
        foreach (Member member in edges)
            member.Piece.Slope.AddTo(slope, member.Weight);
        point = Dense.Scale(-1, product.ToEuclidean(Sparse.Of(slope)).Values);
    }

    private Span<double> Moves(int count)
    {
        if (moves.Length < count)
            moves = new double[2 * count];
        return moves.AsSpan(0, count);
    }

    private sealed class Member(Piece piece)
    {
        public Piece Piece { get; } = piece;

        public int Term { get; } = piece.Term;

        public double Weight { get; set; }

        /// <summary>The slope less that of the origin, in coordinates where the inner product is Euclidean.</summary>
        public Sparse Edge { get; set; } = piece.Slope;

        /// <summary>The offset less that of the origin.</summary>
        public double Gain { get; set; }

        /// <summary>Whether this is a constraint that faces the other one exactly.</summary>
        public bool Opposes(Piece other) => Term == Piece.Constraint && Piece.Slope.IsNegationOf(other.Slope);
    }
}

internal enum Admission
{
    Improved,

    /// <summary>The piece changed nothing: its violation was rounding error.</summary>
    Rounding,

    /// <summary>The dual is unbounded, so the constraints contradict each other.</summary>
    Infeasible,
}
