"""What a STEP file's INVISIBILITY entities hide: bodies, curves, layers, products and single instances.

Open CASCADE's own flags miss an instance that is styled through its context, and it drops references to shape
representations and to instances. So those are taken from the text, and followed here.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from hullgeom.converters.cad.occ import OCP, explored
from hullgeom.converters.contents import MOST_LEVELS
from hullgeom.core.findings import Finding

_STRING_OR_COMMENT = re.compile(rb"'[^']*'|/\*.*?\*/", re.S)
# Any entity, and the text of the two kinds that end with a list that is needed. CONTEXT_DEPENDENT_INVISIBILITY holds
# for one view only, and so is not among them.
_INSTANCE = re.compile(rb"#(\d+)\s*=\s*(?:(INVISIBILITY|CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM)\s*\(([^;]*))?")
_REFERENCE = re.compile(rb"#(\d+)")
NOT_APPLIED = Finding(
    "left-out",
    "warning",
    "The file marks some items as hidden (INVISIBILITY), but that could not be applied, so hidden bodies may have "
    "been read. Choose the hull with --layer, or export only what is visible.",
)

# Instances, by the identities of their entities, that must all be on the way to a shape. None means everywhere.
Route = frozenset[int]


class Invisibility:
    """The hidden shapes of a file that a reader has transferred."""

    def __init__(self, reader: Any, document: Any, entities: list[Any], content: bytes) -> None:
        self._transfer, self._entities = reader.ChangeReader().WS().TransferReader(), entities
        self._wholly: set[Route] = set()
        self._pieces: defaultdict[Route, set[int]] = defaultdict(set)
        self._copies: set[int] = set()
        self._seen: set[tuple[int, Route]] = set()
        self._usages: dict[tuple[int, int], int] = {}
        self.findings: list[Finding] = []
        if b"INVISIBILITY" not in content:
            return
        found = _INSTANCE.findall(_STRING_OR_COMMENT.sub(b"", content))
        if len(found) != len(entities):
            self.findings = [NOT_APPLIED]
            return
        self._find_instances(reader, document)
        self._defined = {
            id(link.UsedRepresentation()): definition.Definition().Value()
            for link in self._all(OCP.StepShape.StepShape_ShapeDefinitionRepresentation)
            if (definition := link.Definition().PropertyDefinition())
        } | {
            id(link.RepresentationRelation()): definition.Definition().Value()
            for link in self._all(OCP.StepShape.StepShape_ContextDependentShapeRepresentation)
            if (definition := link.RepresentedProductRelation())
        }
        by_number = {int(number): entity for (number, _, _), entity in zip(found, entities, strict=True)}
        self._lists = {
            id(by_number[int(number)]): [by_number.get(int(k)) for k in _REFERENCE.findall(text.rpartition(b"(")[2])]
            for number, kind, text in found
            if kind
        }
        for number, kind, _ in found:
            if kind == b"INVISIBILITY":
                for entity in self._lists[id(by_number[int(number)])]:
                    self._hide(entity, Route())

    def marked(self, shape: Any, kind: str, path: tuple[Any, ...]) -> list[tuple[Any, bool]]:
        """Each "Face" or "Edge" of a product's shape, and whether it is hidden after a path of instances' labels.

        A solid is hidden or shown as a whole, since a face that is hidden to let one look inside still bounds it.
        """
        route = {self._usages.get(_tags(instance)) for instance in path}
        copies = (hash(OCP.XCAFDoc.XCAFDoc_ShapeTool.GetShape_s(instance)) for instance in path)
        if any(hidden <= route for hidden in self._wholly) or not self._copies.isdisjoint(copies):
            return [(piece, True) for piece in explored(shape, kind)]
        lists = [pieces for within, pieces in self._pieces.items() if within <= route]

        def is_hidden(piece: Any) -> bool:
            return hash(piece) in self._copies or any(_wherever(piece) in pieces for pieces in lists)

        shown = {
            hash(piece)
            for solid in explored(shape, "Solid")
            if self._seen and not all(map(is_hidden, explored(solid, kind)))
            for piece in explored(solid, kind)
        }
        return [(piece, is_hidden(piece) and hash(piece) not in shown) for piece in explored(shape, kind)]

    def _all(self, kind: type) -> Iterator[Any]:
        return (entity for entity in self._entities if isinstance(entity, kind))

    def _find_instances(self, reader: Any, document: Any) -> None:
        shapes, labels = OCP.XCAFDoc.XCAFDoc_DocumentTool.ShapeTool_s(document.Main()), reader.GetShapeLabelMap()
        tool = OCP.STEPConstruct.STEPConstruct_Tool(reader.ChangeReader().WS())
        for usage in self._all(OCP.StepRepr.StepRepr_NextAssemblyUsageOccurrence):
            if not (label := reader.FindInstance_s(usage, shapes, tool, labels)).IsNull():
                self._usages[_tags(label)] = id(usage)

    def _hide(self, entity: Any, route: Route) -> None:
        if entity is None or (id(entity), route) in self._seen:
            return
        self._seen.add((id(entity), route))
        if isinstance(entity, OCP.StepVisual.StepVisual_PresentationLayerAssignment):
            for k in range(entity.NbAssignedItems()):
                self._hide(entity.AssignedItemsValue(k + 1).Value(), route)
        elif isinstance(entity, OCP.StepVisual.StepVisual_StyledItem):
            self._hide_styled(entity)
        elif isinstance(entity, OCP.StepShape.StepShape_ShapeRepresentation):
            self._hide_representation(entity, route)
        elif not isinstance(entity, OCP.StepRepr.StepRepr_RepresentationItem) or (shape := self._shape(entity)) is None:
            return
        elif isinstance(entity, OCP.StepRepr.StepRepr_MappedItem):  # One copy of a shape, known by its place.
            self._copies.update(map(hash, (shape, *_faces_or_edges(shape))))
        else:
            self._pieces[route].update(map(_wherever, _faces_or_edges(shape)))

    def _hide_in_context(self, item: Any, contexts: list[Any]) -> None:
        """Hide a body of one instance, or all of that instance if the item is no body."""
        if route := Route().union(*map(self._route_to, contexts)):
            if isinstance(item, OCP.StepRepr.StepRepr_RepresentationItem) and self._shape(item) is not None:
                self._hide(item, route)
            else:
                self._wholly.add(route)
        elif len(contexts) == 1 and isinstance(contexts[0], OCP.StepRepr.StepRepr_MappedItem):
            self._hide(contexts[0], route)
        else:
            self.findings = [NOT_APPLIED]

    def _hide_styled(self, styled: Any) -> None:
        """Hide what a style is given to. A style with a context is that of one instance, and not of its product."""
        item = styled.ItemAP242().Value()
        if isinstance(styled, OCP.StepVisual.StepVisual_ContextDependentOverRidingStyledItem):
            self._hide_in_context(item, self._lists.get(id(styled), []))
            return
        styles = [styled.StylesValue(k + 1) for k in range(styled.NbStyles())]
        by_context = OCP.StepVisual.StepVisual_PresentationStyleByContext
        routes = [self._route_to(style.StyleContext().Value()) for style in styles if isinstance(style, by_context)]
        if any(routes):
            self._wholly.update(filter(None, routes))
        else:
            self._hide(item, Route())

    def _hide_representation(self, representation: Any, route: Route) -> None:
        if instance := self._route_to(representation):
            self._wholly.add(route | instance)
            return
        for k in range(representation.NbItems()):
            self._hide(representation.ItemsValue(k + 1), route)
        if (product := self._defined.get(id(representation))) is None:
            return
        for usage in self._all(OCP.StepRepr.StepRepr_NextAssemblyUsageOccurrence):
            if usage.RelatedProductDefinition() is product:
                self._wholly.add(route | {id(usage)})
        # A product may keep its bodies in further representations. A link that is defined places an instance instead.
        for link in self._all(OCP.StepRepr.StepRepr_ShapeRepresentationRelationship):
            if id(link) not in self._defined and representation in (ends := (link.Rep1(), link.Rep2())):
                for end in ends:
                    self._hide(end, route)

    def _route_to(self, context: Any) -> Route:
        """The instances that a context stands for: one, or one in each level of an assembly."""
        usage, route = self._defined.get(id(context), context), set[int]()
        while isinstance(usage, OCP.StepRepr.StepRepr_SpecifiedHigherUsageOccurrence) and len(route) < MOST_LEVELS:
            if id(usage.NextUsage()) in route:
                break
            route.add(id(usage.NextUsage()))
            usage = usage.UpperUsage()
        if isinstance(usage, OCP.StepRepr.StepRepr_NextAssemblyUsageOccurrence):
            route.add(id(usage))
        return Route(route)

    def _shape(self, item: Any) -> Any:
        shape = OCP.STEPConstruct.STEPConstruct.FindShape_s(self._transfer.TransientProcess(), item)
        return None if shape.IsNull() else shape


def _faces_or_edges(shape: Any) -> list[Any]:
    return [*explored(shape, "Face"), *explored(shape, "Edge", "Face")]


def _wherever(shape: Any) -> int:
    """A key for a shape that is the same in every place where it is put."""
    return hash(shape.Located(OCP.TopLoc.TopLoc_Location()))


def _tags(instance: Any) -> tuple[int, int]:
    """A key for the label of an instance: the number of its assembly, and its own number within that."""
    return instance.Father().Tag(), instance.Tag()
