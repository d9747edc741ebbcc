from django.db import transaction
from django_fsm import can_proceed
from rest_framework import routers, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from benchmarks.baseline.models import Section


class SectionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Section
        fields = ["id", "phase", "train"]


class OperationSerializer(serializers.Serializer):
    op = serializers.ChoiceField(["A", "B", "C", "Cz", "D", "Dz"])
    train = serializers.CharField(max_length=20)


class Sections(viewsets.GenericViewSet):
    queryset = Section.objects.select_for_update()
    serializer_class = SectionSerializer

    @action(["post"], detail=True)
    def operations(self, request, pk):
        given = OperationSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        with transaction.atomic():
            section = self.get_object()
            step = getattr(section, given.validated_data["op"].lower())
            if not can_proceed(step):
                return Response(status=409)
            step()
            section.train = given.validated_data["train"]
            section.save()
        return Response(self.get_serializer(section).data, 201)


router = routers.SimpleRouter()
router.register("sections", Sections)
urlpatterns = router.urls
