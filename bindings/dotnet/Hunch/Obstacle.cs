using Hunch.Native;

namespace Hunch
{
    /// <summary>What stands between a directive and an atom. Later versions may add values.</summary>
    public enum ObstacleKind
    {
        /// <summary>Nothing: the directive is applicable, though another may have a higher priority.</summary>
        None = 0,
        /// <summary>The atom is already T or F.</summary>
        HeadAssigned = 1,
        /// <summary>A literal of the condition fails.</summary>
        ConditionFails = 2,
        /// <summary>The condition holds, but no applicable rule could derive the atom.</summary>
        NoApplicableRule = 3,
    }

    /// <summary>Why one directive does not decide an atom now.</summary>
    public sealed class Obstacle
    {
        internal Obstacle(Fields fields)
        {
            Kind = (ObstacleKind)fields.Int32();
            Directive = fields.Int32();
            Location = Location.Read(fields.Pointer());
            Message = fields.String();
        }

        /// <summary>What is in the way.</summary>
        public ObstacleKind Kind { get; }

        /// <summary>The number of the directive.</summary>
        public int Directive { get; }

        /// <summary>Where the failing literal is written, or else the directive.</summary>
        public Location Location { get; }

        /// <summary>The reason in words.</summary>
        public string Message { get; }

        /// <summary>The location and the message.</summary>
        public override string ToString() => $"{Location}: {Message}";
    }
}
